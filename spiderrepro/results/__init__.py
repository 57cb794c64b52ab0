"""What the solvers and simulations return. Pickles and analyses rely on these names."""

from spiderrepro.results.delivery import Deliveries, Delivery
from spiderrepro.results.ensemble import Ensemble
from spiderrepro.results.estimate import Estimate
from spiderrepro.results.exact import Moments, Randomness
from spiderrepro.results.sweep import Sweep
from spiderrepro.results.trajectory import Trajectory
