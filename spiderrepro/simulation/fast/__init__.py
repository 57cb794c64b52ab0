"""The code that exists only for speed. It adds nothing to the model, which leg_kernel.py states.

A lane here is one entry of a SIMD vector, and holds the whole team of one run. A try is an attempt
at an event, which changes nothing if the rules forbid it.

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
