"""Any spider's rule written again, as a master equation over every state, and solved outright.

It imports nothing from the package. A spider is (its legs in order, the sites it has cleaved).
"""

import math

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import expm_multiply, splu


def start(team):
    legs = (-team.span, *range(-team.legs + 2, 1))
    return ((legs, frozenset()),) * team.n


def centre(spiders):
    return sum(sum(legs) for legs, _ in spiders) / sum(len(legs) for legs, _ in spiders)


def moves(team, spiders, first_site=-math.inf):
    """(rate, state) for each way that a leg can let go and rebind."""
    for i, (legs, cleaved) in enumerate(spiders):
        for j, old in enumerate(legs):
            on_substrate = old >= 0 and old not in cleaved
            options = []
            for site in range(old - 2 * team.span, old + 2 * team.span + 1):
                new = (*legs[:j], site, *legs[j + 1 :])
                spider = tuple(sorted(new)), cleaved | {old} if on_substrate else cleaved
                state = (*spiders[:i], spider, *spiders[i + 1 :])
                everyone = [leg for others, _ in state for leg in others]
                if (
                    site >= first_site
                    and len(set(new)) == len(new)
                    and max(new) - min(new) <= team.span
                    and (team.n == 1 or max(everyone) - min(everyone) <= team.d)
                    and (team.gait == "hand-over-hand" or list(new) == sorted(new))
                ):
                    options.append((math.exp(-team.load * centre(state)), state))
            total = sum(weight for weight, _ in options)
            for weight, state in options:
                yield (team.r if on_substrate else 1) * weight / total, state


def first_passage(team, distance, times=()):
    """The mean and standard deviation of the time to arrive, and the share arrived by `times`."""
    states, number, entries = [start(team)], {start(team): 0}, []
    for row, spiders in enumerate(states):
        for rate, state in moves(team, spiders, first_site=-team.span):
            entries.append((-rate, row, row))
            if centre(state) - centre(states[0]) < distance - 1e-9:
                state = tuple(sorted(state, key=lambda spider: (spider[0], sorted(spider[1]))))
                if state not in number:
                    number[state] = len(states)
                    states.append(state)
                entries.append((rate, row, number[state]))
    rates, rows, columns = zip(*entries, strict=True)
    generator = sparse.csc_array((rates, (rows, columns)))
    solve, ones = splu(-generator).solve, np.ones(len(states))
    mean = solve(ones)
    std = math.sqrt(2 * solve(mean)[0] - mean[0] ** 2)
    return mean[0], std, [1 - expm_multiply(generator * time, ones)[0] for time in times]
