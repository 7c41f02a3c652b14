"""Computer algebra for network reliability.

>>> import networkx as nx, symrel
>>> symrel.reliability_polynomial(nx.cycle_graph(4)).as_expr()
-3*p**4 + 4*p**3
"""

from symrel import examples
from symrel.exact.polynomial import ReliabilityPolynomial, constituents, reliability_polynomial, tutte_polynomial
from symrel.exact.reliability import reliability, unreliability
from symrel.model.errors import InputError, SymrelError, TooLargeError
from symrel.model.resources import settings
