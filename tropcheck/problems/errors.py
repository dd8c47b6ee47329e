"""The errors that a user may meet. Any other exception is a fault of ours."""


class TropcheckError(Exception):
    """Shown as one line without a traceback."""


class InputError(TropcheckError, ValueError):
    """Bad input or usage, with as much of its place as is known. Lines and columns start at 1."""

    def __init__(
        self,
        cause: str,
        file: str | None = None,
        line: int | None = None,
        column: int | None = None,
    ) -> None:
        super().__init__(cause, file, line, column)
        self.cause, self.file, self.line, self.column = cause, file, line, column

    def at(self, file: str | None = None, line: int | None = None) -> "InputError":
        """The same error, with the parts of its place that it lacked."""
        return type(self)(self.cause, self.file or file, self.line or line, self.column)

    def __str__(self) -> str:
        if self.file and self.line:
            place = ":".join(str(part) for part in (self.file, self.line, self.column) if part)
        else:
            line = f"line {self.line}" if self.line else None
            column = f"column {self.column}" if self.column else None
            place = ", ".join(part for part in (self.file, line, column) if part)
        return f"{place}: {self.cause}" if place else self.cause


class LimitReached(TropcheckError):
    """A limit on time or size ended the work before there was a verdict."""


class MissingExtra(TropcheckError, ImportError):
    """An optional dependency is not installed."""

    def __init__(self, feature: str, extra: str) -> None:
        super().__init__(feature, extra)
        self.feature, self.extra = feature, extra

    def __str__(self) -> str:
        return (
            f"{self.feature} needs the '{self.extra}' extra: "
            f"run pip install '.[{self.extra}]' in a clone of tropcheck"
        )
