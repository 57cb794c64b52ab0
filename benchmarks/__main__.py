"""Prints each speed target beside what this machine does: `python -m benchmarks [NAME ...]`."""

import sys

from benchmarks import kernel, law, leap, leashes, pipeline, steps, storm
from spiderrepro.pipeline.output_folder import hardware

BENCHMARKS = {
    "kernel": kernel.against_gillespie,
    "cores": kernel.two_cores,
    "growth": kernel.growth,
    "legs": kernel.leg_by_leg,
    "fast": kernel.fast_delivery,
    "leap": leap.speed,
    "bias": leap.bias,
    "law": law.range_of_validity,
    "delivery": law.delivery_times,
    "soonest": law.soonest,
    "leashes": leashes.best_leashes,
    "push": law.cost,
    "storm": storm.against_storm,
    "steps": steps.table_one_error_bars,
    "response": pipeline.response,
    "full": pipeline.full_profile,
}

if unknown := set(sys.argv[1:]) - set(BENCHMARKS):
    sys.exit(f"unknown benchmark {', '.join(unknown)}; choose from {', '.join(BENCHMARKS)}")
print(hardware())
for name in sys.argv[1:] or BENCHMARKS:
    print(f"\n{name}: {BENCHMARKS[name].__doc__}", flush=True)
    for line in BENCHMARKS[name]():
        print(f"  {line}", flush=True)
