"""All that exists only for speed. Nothing here adds to the model, which leg_kernel.py states.

| Module | Algorithm | Serves |
|---|---|---|
| lanes | uniformisation, 32 runs in one SIMD vector | `simulate` |
| finish_line | the same lanes, each with one run after another | `delivery(fast=True)` |
| leaps | first-passage sampling of a Brownian particle | `simulate(leap=True)` |
| periods | the embedded jump chain of the same tries | `simulate_steps` |
| flicker | coupling from the past | `simulate_steps` at small r |
| vectors | LLVM vector instructions, and the SFC64 generator | all of these |

Kernels are compiled anew in each process. Numba's cache would miss a change to a rule in team.py.
"""
