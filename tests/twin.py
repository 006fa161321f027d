"""The checker's slow, obvious twin: docs/fault-model.md, word for word, sharing no code with it.

A Pauli is a pair of bit masks, packed as x | z << n.
"""

from functools import cache
from itertools import combinations, product


def vector(text):
    letters = str(text).lstrip("+-")
    n = len(letters)
    return sum((c in "XY") << q | (c in "YZ") << n + q for q, c in enumerate(letters))


def anticommute(a, b, n):
    return ((a >> n) & b).bit_count() + ((b >> n) & a).bit_count() & 1


def support(a, n):
    return [q for q in range(n) if (a | a >> n) >> q & 1]


def eliminate(vectors):
    """A function that reduces modulo the span, and tracks which of the vectors it used."""
    basis = []

    def reduce(v):
        used = 0
        for b, tag in basis:
            if v ^ b < v:
                v, used = v ^ b, used ^ tag
        return v, used

    for index, v in enumerate(vectors):
        rest, used = reduce(v)
        if rest:
            basis.append((rest, used | 1 << index))
    return reduce


def xor(values):
    total = 0
    for value in values:
        total ^= value
    return total


class Twin:
    """Judges one sector. `blocks` has the block sizes, which only a block budget reads."""

    def __init__(self, problem, letters):
        self.problem, self.letters, self.n = problem, letters, problem.code.n
        self.stabilizers = [vector(s) for s in problem.code.stabilizers]
        self.reduce = eliminate(
            self.stabilizers + [vector(p) for p in (*problem.measure, *problem.code.gauge)]
        )
        self.t = (problem.distance - 1) // 2
        sizes = [self.n] if problem.budget == "total" else problem.code.blocks
        self.block = [b for b, size in enumerate(sizes) for _ in range(size)]
        self.errors = [
            (q, vector("I" * q + letter + "I" * (self.n - q - 1)))
            for q in range(self.n)
            for letter in letters
        ]
        self.ball = cache(self.ball)

    def ball(self, radius):
        """The classes of at most that weight, with at most t on a block under a block budget."""
        classes = set()
        for count in range(radius + 1):
            for chosen in combinations(self.errors, count):
                blocks = [self.block[q] for q, _ in chosen]
                if self.problem.budget == "total" or all(blocks.count(b) <= self.t for b in blocks):
                    classes.add(self.reduce(xor(e for _, e in chosen))[0])
        return classes

    def syndrome(self, error):
        return sum(anticommute(error, s, self.n) << i for i, s in enumerate(self.stabilizers))

    def faults(self, rows):
        """Outcomes, class of error, whether internal, and block."""
        found = set()
        for q, error in self.errors:
            coset, block = self.reduce(error)[0], self.block[q]
            seen = [anticommute(error, row, self.n) << j for j, row in enumerate(rows)]
            found.add((sum(seen), coset, 0, block))
            for j in range(len(rows) + 1):
                found.add((sum(seen[j:]), coset, 1, block))
            for j, row in enumerate(rows):
                if q in support(row, self.n):
                    found.add((sum(seen[j:]) ^ 1 << j, coset, 1, block))
                    found.add((sum(seen[j + 1 :]) ^ 1 << j, coset, 1, block))
        for j, row in enumerate(rows):
            touched = {self.block[q] for q in support(row, self.n)}
            found.update((1 << j, 0, 1, b) for b in (touched if max(self.block) else [0]))
        return sorted(found)

    def sets(self, faults, size):
        """Outcomes, error and number of internal faults, for each allowed set of that size."""
        budget = self.problem.budget
        for chosen in combinations(faults, size):
            outcomes = error = internal = 0
            for fault in chosen:
                outcomes, error, internal = (
                    outcomes ^ fault[0],
                    error ^ fault[1],
                    internal + fault[2],
                )
            if budget != "total":
                blocks = [fault[3] for fault in chosen]
                if any(blocks.count(b) > self.t for b in blocks):
                    continue
                if budget == "inputs" and internal > self.t:
                    continue
            yield outcomes, error, internal

    def patterns(self, rows):
        """The clean outcomes for each value of this sector's measured operators."""
        parts = [self.reduce(row)[1] >> len(self.stabilizers) for row in rows]
        measured = [
            i
            for i, operator in enumerate(self.problem.measure)
            if len(self.letters) > 1 or (operator.z if self.letters == "X" else operator.x)
        ]
        values = (
            sum(bit << i for bit, i in zip(bits, measured, strict=True))
            for bits in product((0, 1), repeat=len(measured))
        )
        return {
            v: sum(((part & v).bit_count() & 1) << j for j, part in enumerate(parts))
            for v in values
        }

    def table(self, faults):
        table = {}
        for size in range(self.t * (max(self.block) + 1) + 1):
            for outcomes, error, internal in self.sets(faults, size):
                table.setdefault(outcomes, set()).add((internal, error))
        return table

    def holds(self, rows):
        problem, faults = self.problem, self.faults(rows)
        table, further = self.table(faults), {}
        if problem.distance % 2 == 0:
            for outcomes, error, internal in self.sets(faults, self.t + 1):
                further.setdefault(outcomes, set()).add((internal, error))
        for value, pattern in self.patterns(rows).items():
            if value and any(o ^ pattern in table or o ^ pattern in further for o in table):
                return False
        if not problem.correction:
            return True
        for outcomes in table.keys() & further.keys():
            for (a, e), (b, f) in product(table[outcomes], further[outcomes]):
                if e ^ f not in self.ball(a + b):
                    return False
            if problem.strict:
                table[outcomes] |= further[outcomes]
        loose = self.any_input(rows, faults) if problem.concatenation else {}
        return all(
            self.correctable(table.get(outcomes, ()), loose.get(outcomes, ()))
            for outcomes in (table.keys() | loose.keys() if loose else table)
        )

    def any_input(self, rows, faults):
        arriving = {(0, 0)}
        for outcomes, error, internal, _ in faults:
            if not internal:
                arriving |= {(o ^ outcomes, s ^ self.syndrome(error)) for o, s in arriving}
        loose = {}
        for size in range(self.t + 1):
            for outcomes, error, _ in self.sets([f for f in faults if f[2]], size):
                for o, s in arriving:
                    loose.setdefault(o ^ outcomes, set()).add((size, s ^ self.syndrome(error)))
        return loose

    def correctable(self, cases, loose):
        if len(cases) + len(loose) == 1:
            return True
        near = [{self.syndrome(e) for e in self.ball(b)} for b in range((self.t + 1) * bool(loose))]

        def brings_back(syndrome):
            return all(syndrome ^ s in near[b] for b, s in loose)

        if not cases:
            radius, centre = min(loose)
            return any(brings_back(centre ^ s) for s in near[radius])
        radius, centre = min(cases)
        return any(
            all(centre ^ light ^ e in self.ball(b) for b, e in cases)
            and (not loose or brings_back(self.syndrome(centre ^ light)))
            for light in self.ball(radius)
        )


def sectors(problem, rows):
    """Each sector's twin, with the places of its rows."""
    if problem.errors == "all" and problem.weight == "pauli":
        return [(Twin(problem, "XYZ"), list(range(len(rows))))]
    kinds = "XZ" if problem.errors == "all" else problem.errors.upper()
    return [
        (Twin(problem, kind), [j for j, row in enumerate(rows) if kind not in str(row)])
        for kind in kinds
    ]


def fault_tolerant(problem, rows):
    return all(
        twin.holds([vector(rows[j]) for j in places]) for twin, places in sectors(problem, rows)
    )
