import socket

from app import main


def test_a_busy_port_gets_a_clear_message(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert main(["--port", str(port), "--no-browser"]) == 2
    assert f"Port {port} is already in use" in capsys.readouterr().err


def test_a_bad_port_gets_a_clear_message(capsys):
    assert main(["--port", "http"]) == 2
    assert "The port must be a number" in capsys.readouterr().err
