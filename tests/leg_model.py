"""The model written again, leg by leg from the paper's rules, and solved by brute force.

It imports nothing from the package, so it is an independent oracle for it.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import expm_multiply, spsolve


def unbindings(spiders, d, r, move=0.5):
    """(rate, index, new (left, right, front)) for every way that a leg can let go and rebind.

    A leg that has the choice takes its other site with the chance `move`.
    """
    for i, (left, right, front, *_) in enumerate(spiders):
        others = [leg for j, other in enumerate(spiders) if j != i for leg in other[:2]]
        for options, on_substrate in (
            ([(right - 1, right), (right - 2, right)], False),
            ([(left, left + 1), (left, left + 2)], right == front),
        ):
            allowed = [legs for legs in options if max(*legs, *others) - min(*legs, *others) <= d]
            for legs in allowed:
                chance = 1 - move if legs == (left, right) else move
                if len(allowed) == 1:
                    chance = 1
                if chance > 0:
                    yield (r if on_substrate else 1) * chance, i, (*legs, front + on_substrate)


def _explore(start, transitions):
    """States, the rate matrix [from, to], and each state's rates of reward."""
    states, number, entries, rewards = [start], {start: 0}, [], []
    for row, state in enumerate(states):
        earned = np.zeros(2)
        for rate, target, reward in transitions(state):
            if target not in number:
                number[target] = len(states)
                states.append(target)
            earned += rate * np.array(reward)
            if target != state:
                entries.append((rate, row, number[target]))
        rewards.append(earned)
    rates, rows, columns = zip(*entries, strict=True)
    matrix = sparse.csr_array((rates, (rows, columns)), shape=(len(states),) * 2)
    return states, matrix, np.array(rewards)


def moments(n, d, r, time, reach, move=0.5):
    """Mean, variance, velocity and alpha, with no leg further than `reach` from the start."""

    def transitions(spiders):
        for rate, i, spider in unbindings(spiders, d, r, move):
            if spider[0] >= -reach and spider[1] <= reach:
                yield rate, tuple(sorted((*spiders[:i], spider, *spiders[i + 1 :]))), 0

    states, rates, _ = _explore(((-2, 0, 0),) * n, transitions)
    forward = (rates - sparse.diags_array(rates.sum(axis=1))).T
    probability = expm_multiply(forward * time, np.eye(1, len(states))[0])
    x = np.array([np.mean([spider[:2] for spider in state]) + 1 for state in states])
    mean, change = probability @ x, forward @ probability
    variance = probability @ (x - mean) ** 2
    return mean, variance, change @ x, time * change @ (x - mean) ** 2 / variance


def period_chain(n, d, r, wall, move=0.5):
    """The rate matrix, and the rates of (steps, period starts), with a wall behind the front.

    A spider is (left, right, front, in its period, has cleaved in the team's period).
    """

    def transitions(spiders):
        for rate, i, (left, right, front) in unbindings(spiders, d, r, move):
            if right < -wall:
                continue
            _, _, old_front, inside, has_cleaved = spiders[i]
            cleaves = front > old_front
            has_left = (left, right) == (front - 4, front - 2)
            spider = left, right, front, right == front or (inside and not has_left)
            after = [*spiders[:i], (*spider, has_cleaved or cleaves), *spiders[i + 1 :]]
            was_inside, is_inside = (any(s[3] for s in team) for team in (spiders, after))
            origin = min(s[2] for s in after)
            target = sorted(
                (s[0] - origin, s[1] - origin, s[2] - origin, s[3], s[4] and is_inside)
                for s in after
            )
            yield rate, tuple(target), ((cleaves and has_cleaved) / n, is_inside > was_inside)

    return _explore(((-2, 0, 0, True, False),) * n, transitions)[1:]


def steps_per_period(rates, rewards, solve=spsolve):
    balance = sparse.csc_array((rates - sparse.diags_array(rates.sum(axis=1))).T)
    # Fix the weight of the last state, which is recurrent.
    weights = np.append(solve(balance[:-1, :-1], -balance[:-1, [-1]].toarray()), 1)
    steps, periods = weights @ rewards
    return steps / periods
