import threading

import pytest
from kombu import Connection

from labsys.broker import Transport


@pytest.fixture
def line():
    with Connection(transport=Transport) as connection:
        queue = connection.SimpleQueue("test-broker", no_ack=True)
        yield queue
        queue.close()


def test_a_message_that_is_already_there_is_taken(line):
    line.put("first")
    line.put("second")
    assert [line.get(timeout=60).payload for _ in range(2)] == ["first", "second"]


def test_a_message_from_another_thread_wakes_the_consumer(line):
    def send():
        with Connection(transport=Transport) as connection:
            connection.SimpleQueue("test-broker").put("wake up")

    sender = threading.Timer(0.05, send)
    sender.start()
    assert line.get(timeout=60).payload == "wake up"
    sender.join()


def test_with_no_message_the_wait_ends_so_that_the_worker_can_look_up(line):
    with pytest.raises(line.Empty):
        line.get(timeout=0.01)
