"""Sums over edge sets, on integers and arrays: no sympy and no node labels.

    graph -> reduce -> order -> plan -> sweep(rule) -> evaluate(arithmetic)

`connectivity` and `tutte` drive that chain, and choose between the sweep, `subsets` and `complete`.
`flows` and `lightest` find leading terms with no sweep. `compiled` holds all that needs numba.
"""
