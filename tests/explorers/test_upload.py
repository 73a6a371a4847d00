from datetime import UTC, datetime

from zmlib import explorers


def uploaded(name, text):
    return (
        {
            "name": name,
            "type": "",
            "size": len(text),
            "content": memoryview(text.encode()),
            "last_modified": datetime.now(UTC),
        },
    )


def test_an_upload_is_reported_and_a_bad_one_explained(shown, capsys):
    network, capacities, *_ = explorers.upload().children[0].children
    network.value = uploaded("wishes.csv", "student,project\nAda,optics\nBo,optics\nCy,optics\n")
    assert "serve 2.0" in capsys.readouterr().out and len(shown) == 2
    capacities.value = uploaded("places.csv", "project,capacity\noptics,1\n")
    assert "serve 1.0" in capsys.readouterr().out
    capacities.value = uploaded("places.csv", "project,capacity\nlasers,1\n")
    assert "optics" in capsys.readouterr().out and len(shown) == 4
