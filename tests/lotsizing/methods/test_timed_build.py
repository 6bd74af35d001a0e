import threading
import time

from lotsizing.methods.timed_build import BuildAbandonedError, interruptibly


def test_a_build_is_abandoned_even_if_it_swallows_the_first_exception():
    started, ended = threading.Event(), threading.Event()

    def spin():
        for _ in range(20_000):
            started.set()
            time.sleep(0.001)

    def build():
        try:
            spin()
        except BuildAbandonedError:
            spin()
        finally:
            ended.set()

    assert interruptibly(build, started.is_set) is None
    assert ended.wait(5)


def test_a_finished_build_gives_its_result():
    assert interruptibly(lambda: 7, lambda: False) == 7
