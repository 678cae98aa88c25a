from tests.labsys.small_lab import HELD_JOB, QUEUE_HELD_JOB, customise
from tests.processes import wait_until


def wait_for_checks(server, **expected):
    wait_until(lambda: expected.items() <= server.get("/readyz")[1]["checks"].items(), expected, timeout=90)


def test_readiness_follows_worker_broker_and_database_and_work_resumes(
    large_installation, small_backup, postgres, redis_server
):
    lab = large_installation
    lab.output_of("restore", small_backup)
    customise(lab, HELD_JOB)
    server = lab.serve()
    wait_for_checks(server, database="ok", broker="ok", worker="unavailable")
    assert lab.run("worker", "--check").returncode == 1
    worker = lab.worker()
    wait_for_checks(server, worker="ok")

    redis_server.stop()
    wait_for_checks(server, broker="unavailable")
    lab.shell(QUEUE_HELD_JOB)
    postgres.stop()
    try:
        wait_for_checks(server, database="unavailable")
        assert server.get("/healthz")[0] == 200
    finally:
        postgres.start()
    redis_server.start()

    wait_for_checks(server, database="ok", broker="ok", worker="ok")
    worker.wait_for("job finished")
    assert worker.stop() == 0
    assert server.get("/readyz")[0] == 503
    assert server.stop() == 0


def test_a_worker_waits_for_the_migrations_and_two_servers_may_start_together(large_installation):
    worker = large_installation.start("worker")
    worker.wait_for("Waiting for the database")
    servers = [large_installation.start("serve", "--port", 0) for _ in range(2)]
    for server in servers:
        server.wait_for("Press Ctrl")
    assert worker.wait_for("waiting for jobs")
