"""The real worker process, when it is stopped, dies, or loses its desk."""

import time

import psutil
import pytest


@pytest.mark.slow
def test_work_can_be_stopped_or_can_die_and_is_then_done_again(serve, town):
    desk = serve().set_up(town)
    desk.settled()

    def workers():
        children = psutil.Process(desk.process.pid).children()
        return [child for child in children if "spawn_main" in " ".join(child.cmdline())]

    # A worker that is held still stands for long work.
    (held,) = workers()
    held.suspend()
    assert "Planning" in desk.do("compare")["work"]["label"]
    for pause_s in (0, 1, 5):
        # If Stop comes before the job has reached the worker, there is rightly nothing to kill.
        desk.ask("again", "POST")
        time.sleep(pause_s)
        stopped = desk.ask("stop", "POST")[1]
        assert (stopped["work"], stopped["methods"][0]["problem"]) == (None, "Stopped.")
        if ended(held):
            break
    assert ended(held)

    desk.ask("again", "POST")
    desk.settled(lambda state: state["methods"][0]["plan"])
    desk.do("discard")
    desk.settled()
    desk.do("set", fields={"buses": 3})
    desk.put_in_force()
    desk.settled()
    (dying,) = workers()
    dying.kill()
    assert "Nothing is lost" in desk.preview(cancel=["h"])["problem"]
    desk.ask("again", "POST")
    assert desk.settled()["entered"]["plan"]

    (orphan,) = workers()
    desk.kill()
    assert ended(orphan)


def ended(process):
    try:
        process.wait(10)
    except psutil.TimeoutExpired:
        return process.status() == psutil.STATUS_ZOMBIE
    return True
