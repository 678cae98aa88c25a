from tests.processes import wait_until


def test_readiness_follows_the_worker(large_installation, small_backup):
    lab = large_installation
    lab.output_of("restore", small_backup)
    server = lab.serve()
    assert server.get("/readyz")[1]["checks"] == {"database": "ok", "broker": "ok", "worker": "unavailable"}
    assert lab.run("worker", "--check").returncode == 1
    worker = lab.worker()
    wait_until(lambda: server.get("/readyz")[0] == 200, "readiness")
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
