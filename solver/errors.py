"""The one error that bad input raises."""

MOST_PROBLEMS = 200  # that one error tells


class InputError(Exception):
    """Input that cannot be used. Each problem is a sentence that names its place and cause."""

    def __init__(self, *problems: str) -> None:
        super().__init__("\n".join(problems))
        self.problems = problems
