"""Exit statuses."""

NO, BAD_INPUT, NO_ANSWER, FAILED, INTERRUPTED, CLOSED_PIPE = 1, 2, 3, 70, 130, 141
EXIT_STATUS = {"optimal": 0, "feasible": 0, "infeasible": NO, "unknown": NO_ANSWER}


class Finished(BaseException):
    """Carries the status that a command returned past typer, and so tells it from typer's own."""

    def __init__(self, status: int) -> None:
        super().__init__(status)
        self.status = status
