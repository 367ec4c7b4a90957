"""An event loop whose clock jumps to the next timer, so that a day passes in a moment."""

import asyncio
import functools
import selectors


class _Jumping(selectors.SelectSelector):
    now = 0.0

    def select(self, timeout=None):
        assert timeout is not None, "everything waits, and no timer is left"
        self.now += timeout
        return []


class _Loop(asyncio.SelectorEventLoop):
    def __init__(self):
        self._clock = _Jumping()
        super().__init__(self._clock)

    def time(self):
        return self._clock.now

    def run_in_executor(self, executor, function, *arguments):
        future = self.create_future()
        try:
            self.call_soon(functools.partial(_finish, future, function(*arguments)))
        except Exception as error:
            future.set_exception(error)
        return future


def _finish(future, result):
    if not future.done():
        future.set_result(result)


def fake_time(test):
    @functools.wraps(test)
    def run(*arguments, **keywords):
        with asyncio.Runner(loop_factory=_Loop) as runner:
            return runner.run(test(*arguments, **keywords))

    return run
