"""Random expressions and updates, as text with every bracket.

What they use is declared on demand, so a program has little that is idle. They meet no run-time
error: values stay small, an index is masked, and a divisor is odd. What would be an error stands
only where no run goes.
"""

from collections.abc import Callable, Mapping
from itertools import count

from tropcheck.families.dice import Dice

Scope = Mapping[str, bool]
"""The integers that a binder has put in scope, and whether each may be assigned."""

_RELATIONS = ("<", "<=", "==", "!=", ">=", ">")
_SIGNS = (
    *("+", "-", "*", "/", "%", "<<", ">>", "**", "&", "|", "^", "negative", "!", "abs", "sum"),
    *("&&", "||", "imply", "xor", "rarity", *_RELATIONS),
    *("<?", ">?", "forall", "exists") * 2,
)
_ASSIGNMENTS = ("=", "=", "=", "+=", "-=", "*=", "|=", "&=", "^=", "/=", "%=", "<<=", ">>=")
_MOST_GLOBALS = 2


class Code:
    """`declarations` are global. `observed` has the cells that statements may have changed.

    `portable` code keeps to what the language reference defines, and UPPAAL's type checker accepts.
    `call` makes a function, which is pure or not, and gives its call.
    """

    def __init__(
        self, dice: Dice, portable: bool, call: Callable[["Code", Scope, bool], str]
    ) -> None:
        self.dice, self.portable = dice, portable
        self.declarations: list[str] = []
        self.observed: list[str] = []
        self.globals: list[str] = []
        self._shared: dict[str, str] = {}
        self._numbers, self._call, self._calls_left = count(), call, 2

    def fresh(self, stem: str) -> str:
        return f"{stem}{next(self._numbers)}"

    def declare(self, stem: str, pattern: str) -> str:
        """A new global, whose name stands for `@` in the pattern."""
        name = self.fresh(stem)
        self.declarations.append(pattern.replace("@", name))
        return name

    def once(self, stem: str, pattern: str) -> str:
        """As `declare`, but a program has only one global of each stem."""
        if stem not in self._shared:
            self._shared[stem] = self.declare(stem, pattern)
        return self._shared[stem]

    def number(self) -> str:
        return f"({self.dice.pick((-3, -2, -1, 0, 1, 1, 2, 2, 3, 4, 5))})"

    def _values(self, length: int) -> str:
        return f"{{{', '.join(self.number() for _ in range(length))}}}"

    def constant(self, value: int) -> str:
        """The value, in a form that must be folded."""
        other = self.dice.between(1, 3)
        forms = (
            f"{value + other} - {other}",
            f"{value} <? {value + other}",
            f"{value} >? {-other}",
        )
        if self.dice.chance(0.2):
            return self.declare("K", f"const int @ = {self.dice.pick(forms)};")
        return f"({self.dice.pick(forms) if value >= 0 and self.dice.chance(0.3) else value})"

    def variable(self, scope: Scope) -> str:
        """A plain `int` that may be assigned."""
        known = [name for name in (*self.globals, *scope) if scope.get(name, True)]
        if known and (len(self.globals) >= _MOST_GLOBALS or self.dice.chance(0.6)):
            return self.dice.pick(known)
        self.globals.append(self.declare("v", f"int @ = {self.number()};"))
        self.observed.append(self.globals[-1])
        return self.globals[-1]

    def array(self, stem: str = "a") -> str:
        name = self.once(stem, f"int @[2] = {self._values(2)};")
        self.observed += (f"{name}[0]", f"{name}[1]") if f"{name}[0]" not in self.observed else ()
        return name

    def record_type(self) -> str:
        return self.once("T", "typedef struct { int m; int n[2]; } @;")

    def record(self, stem: str = "s") -> str:
        values = f"{{{self.number()}, {self._values(2)}}}"
        name = self.once(stem, f"{self.record_type()} @ = {values};")
        cells = (f"{name}.m", f"{name}.n[0]", f"{name}.n[1]")
        self.observed += cells if cells[0] not in self.observed else ()
        return name

    def index(self, scope: Scope, depth: int = 0) -> str:
        """0 or 1."""
        if self.dice.chance(0.4):
            return str(self.dice.between(0, 1))
        return f"({self.value(scope, depth)} & 1)"

    def place(self, scope: Scope) -> str:
        """Something of the type `int` that may be assigned."""
        match self.dice.between(0, 9):
            case 0:
                return f"{self.array()}[{self.index(scope)}]"
            case 1:
                return f"{self.record()}.{self.dice.pick(('m', f'n[{self.index(scope)}]'))}"
            case 2:
                return (
                    f"({self.condition(scope, 0)} ? {self.variable(scope)} : {self.place(scope)})"
                )
        return self.variable(scope)

    def binder(self, scope: Scope) -> tuple[str, str, Scope]:
        """A name, which may shadow another; a range for it; and the scope that it makes."""
        dice, outer = self.dice, [*self.globals, *scope]
        name = dice.pick(outer) if outer and dice.chance(0.3) else self.fresh("i")
        low, size = (
            dice.pick((-1, 0, 0, 0, 1)),
            dice.pick((2, 2, 3, 3, 3, 1, 3 if self.portable else 0)),
        )
        bounds = f"int[{low}, {self.constant(low + size - 1)}]"
        if dice.chance(0.2):
            bounds = self.declare("R", f"typedef {bounds} @;")
        return name, bounds, {**scope, name: False}

    def _leaf(self, scope: Scope) -> str:
        if scope and self.dice.chance(0.5):
            return self.dice.pick(list(scope))
        match self.dice.between(0, 15):
            case 0:
                return self.once("b", f"bool @ = {self.dice.pick(('true', 'false'))};")
            case 1:
                return self.once("w", f"int[-2, 3] @ = {self.dice.between(-2, 3)};")
            case 2:
                table = self.once("C", f"const int @[int[1, 2]] = {self._values(2)};")
                return f"{table}[1 + {self.index(scope)}]"
            case 3:
                return self.constant(self.dice.between(0, 3))
            case 4 | 5 | 6 | 7 | 8 | 9:
                return self.number()
        return self.place(scope)

    def condition(self, scope: Scope, depth: int = 1) -> str:
        """True about as often as false."""
        dice = self.dice
        if depth > 0 and dice.chance(0.5):
            return self._quantified(scope, dice.pick(("forall", "exists")), depth - 1)
        return f"({self.value(scope, depth - 1)} {dice.pick(_RELATIONS)} {self._leaf(scope)})"

    def _quantified(self, scope: Scope, quantifier: str, depth: int) -> str:
        """For the quantifier to matter, the body must hold at some values and fail at others."""
        name, bounds, inner = self.binder(scope)
        body = f"({name} {self.dice.pick(_RELATIONS)} ({self.value(inner, depth)} & 1))"
        return f"({quantifier} ({name} : {bounds}) {body})"

    def value(self, scope: Scope, depth: int) -> str:
        """An expression without side effects."""
        if depth <= 0:
            return self._leaf(scope)
        dice = self.dice

        def operand() -> str:
            return self.value(scope, depth - dice.between(1, 2))

        match dice.between(0, 19):
            case 0:
                return f"({self.condition(scope, depth - 1)} ? {operand()} : {operand()})"
            case 1 | 2 | 3 | 4:
                return self.condition(scope, depth)
            case 5 if self._calls_left:
                return self.call(scope, pure=True)
            case 6:
                return self._rarity(scope)
        return self.operation(scope, operand)

    def operation(self, scope: Scope, operand: Callable[[], str]) -> str:
        """Any operator, on operands for which it is defined."""
        match sign := self.dice.pick(_SIGNS):
            case "/" | "%":
                return f"({operand()} {sign} ({operand()} | 1))"
            case "*":
                return f"({operand()} * ({operand()} % 4))"
            case "<<" | ">>" | "**":
                return f"(({operand()} % 4) {sign} ({operand()} & 3))"
            case "negative" | "!" | "abs":
                return f"({sign.replace('negative', '-')}({operand()}))"
            case "sum":
                name, bounds, inner = self.binder(scope)
                return f"(sum ({name} : {bounds}) (({name} + {self._leaf(inner)}) % 8))"
            case "forall" | "exists":
                return self._quantified(scope, sign, 0)
            case "rarity":
                return self._rarity(scope)
        return f"({operand()} {sign} {operand()})"

    def _rarity(self, scope: Scope) -> str:
        dice, leaf = self.dice, self._leaf(scope)
        match dice.between(0, 4 if self.portable else 8):
            case 0:
                return f"({leaf} {dice.pick(('!= 0 && ', '== 0 || '))} 6 / {leaf})"
            case 1:
                array = self.array()
                return f"({self.constant(0)} > 0 ? {array}[2] : {array}[1])"
            case 2:
                return f"({leaf} * 0 == 0 ? {leaf} : 1 / 0)"
            case 3 | 4:
                whole, other = dice.pick(((self.array, "A"), (self.record, "S")))
                return f"({whole()} {dice.pick(('==', '!='))} {whole(other)})"
        return f"((({leaf} | 128) & 255) << {dice.pick((23, 24, 24, 24))} < 0)"

    def effect(self, scope: Scope, depth: int = 2) -> str:
        """An expression that changes something."""
        dice = self.dice
        match dice.between(0, 11):
            case 0 | 7:
                sign = dice.pick(("++", "--"))
                step = dice.pick((sign + "{}", "{}" + sign)).format(self.variable(scope))
                return self.result(step)
            case 1:
                whole, other = dice.pick(((self.array, "A"), (self.record, "S")))
                return f"{whole()} = {whole(other)}"
            case 2 | 3 | 4 if self._calls_left:
                return self.result(self.call(scope, pure=False))
            case 5:
                sign, inner = dice.pick(("&&", "||", "? 1 :")), f"({self.assignment(scope, 0)})"
                return self.result(f"({self.condition(scope, 0)} {sign} {inner})")
            case 6 if not self.portable:
                # The reference leaves the order of operands open. Ours is from left to right.
                name = self.variable(scope)
                return f"{self.place(scope)} = {name} - ({name} += {self._leaf(scope)})"
        return self.assignment(scope, depth)

    def result(self, value: str) -> str:
        """Keeps a value that has side effects in a variable which those cannot touch."""
        name = self.once("r", "int @;")
        self.observed += {name}.difference(self.observed)
        return f"{name} += {value}"

    def assignment(self, scope: Scope, depth: int, place: str = "") -> str:
        sign, value = self.dice.pick(_ASSIGNMENTS), self.value(scope, depth)
        tame = {"*=": "% 3", "/=": "| 1", "%=": "| 1", "<<=": "& 1", ">>=": "& 3"}.get(sign, "% 16")
        value = value if depth <= 0 and tame == "% 16" else f"({value} {tame})"
        return f"{place or self.place(scope)} {sign} {value}"

    def call(self, scope: Scope, pure: bool) -> str:
        """A call of a new function."""
        self._calls_left -= 1
        return self._call(self, scope, pure)

    def fingerprint(self, *more: str) -> str:
        """A test that any change to an observed cell is likely to turn round."""
        cells = [*self.observed, *more] or ["1"]
        total = " + ".join(f"{(1, 2, 3)[n % 3]} * {cell}" for n, cell in enumerate(cells))
        return f"((({total.replace('1 * ', '')}) & 1023) % 5 < {self.dice.between(2, 3)})"
