"""Two quick ways to price a sequence: annealing, and for few items without repeats, an exact program."""

import numpy as np

from models.fields.numbers import Array
from models.formulations.prize_walk import WalkPrices
from preprocessing.jit import compiled
from preprocessing.walks import Walk

STEPS_PER_ITEM = 300


def price_of(prices: WalkPrices, walk: Walk) -> float:
    return _price(prices, np.array(walk), len(walk), np.zeros(len(prices.prize), np.int64))


def anneal_walk(prices: WalkPrices, start: Walk, temperature: float, seed: int) -> Walk:
    return tuple(
        _anneal(prices, np.array(start), temperature, STEPS_PER_ITEM * len(prices.prize), seed).tolist()
    )


def best_walk(prices: WalkPrices) -> Walk:
    """The cheapest walk that enters each item at most once."""
    size = len(prices.prize)
    openings = np.where(np.eye(size, dtype=bool), np.inf, prices.first[:, None] + prices.arc)
    table = _best_by_set(prices, openings.min(axis=0))
    members, last = map(int, np.unravel_index((table + prices.last).argmin(), table.shape))
    if (prices.first + prices.last).min() <= table[members, last] + prices.last[last]:
        return (int((prices.first + prices.last).argmin()),)
    backwards = [last]
    while members := members ^ 1 << backwards[-1]:
        backwards.append(int((table[members] + prices.arc[:, backwards[-1]]).argmin()))
    return (int(openings[:, backwards[-1]].argmin()), *backwards[::-1])


@compiled
def _best_by_set(prices: WalkPrices, opening: Array) -> Array:
    """By [set of items entered, last item]."""
    size = len(opening)
    table = np.full((1 << size, size), np.inf)
    for members in range(1, 1 << size):
        for last in range(size):
            if members >> last & 1 and prices.most_entries[last]:
                earlier = members ^ 1 << last
                best = np.inf if earlier else opening[last]
                for before in range(size):
                    best = min(best, table[earlier, before] + prices.arc[before, last])
                table[members, last] = best - prices.prize[last]
    return table


@compiled
def _price(prices: WalkPrices, walk: Array, length: int, entries: Array) -> float:
    for i in range(len(entries)):
        entries[i] = 0
    total = prices.first[walk[0]] + prices.last[walk[length - 1]]
    for k in range(1, length):
        item = walk[k]
        entries[item] += 1
        if item == walk[k - 1] or entries[item] > prices.most_entries[item]:
            return np.inf
        total += prices.arc[walk[k - 1], item] - (prices.prize[item] if entries[item] == 1 else 0.0)
    return float(total)


@compiled
def _anneal(prices: WalkPrices, start: Array, temperature: float, steps: int, seed: int) -> Array:
    np.random.seed(seed)
    size = len(prices.prize)
    room = max(len(start), 3 * size) + 2
    walk, trial, best = np.zeros(room, np.int64), np.zeros(room, np.int64), start.copy()
    entries, length = np.zeros(size, np.int64), len(start)
    for k in range(length):
        walk[k] = start[k]
    price = least = _price(prices, walk, length, entries)
    for done in range(steps):
        new_length = _vary(walk, length, trial, size)
        new_price = _price(prices, trial, new_length, entries)
        if new_price <= price - temperature * (1 - done / steps) * np.log(1 - np.random.random()):
            walk, trial, length, price = trial, walk, new_length, new_price
            if price < least:
                best, least = walk[:length].copy(), price
    return best


@compiled
def _vary(walk: Array, length: int, trial: Array, size: int) -> int:
    """Into `trial`: the walk with an item added, dropped or replaced, or with two stretches exchanged."""
    how, count = np.random.randint(6), 0
    a, b, c = np.random.randint(length + 1), np.random.randint(length + 1), np.random.randint(length + 1)
    if how >= 3:
        low, high = min(a, b, c), max(a, b, c)
        middle = a + b + c - low - high
        for k in range(length):
            trial[k] = walk[low + (k - low + middle - low) % (high - low)] if low <= k < high else walk[k]
        return length
    for k in range(length + 1):
        if k == a and how != 1 and length + 1 < len(trial):
            trial[count], count = np.random.randint(size), count + 1
        if k < length and (k != a or how == 0 or (length == 1 and count == 0)):
            trial[count], count = walk[k], count + 1
    return count
