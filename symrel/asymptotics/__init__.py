"""Leading terms, their perturbations, and checks of the statements made about them."""
