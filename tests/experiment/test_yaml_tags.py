import pytest

from ruwsm_core.errors import InputError
from ruwsm_core.experiment.yaml_document import Document
from support import ruwsm, write

TAGS = "null bool int float binary timestamp omap pairs set str seq map merge value python/name:len".split()  # noqa: SIM905
VALUES = ["x", '""', "-", "1", "0x", "1:x", "é", "2020-13-45", "[1]", "[{a: 1}]", "{a: 1}", "{=: x}", "{[1]: 2}"]


@pytest.mark.parametrize("value", ["!!bool x", "!!int x", "!!float ''", "!!timestamp x", "!!null 3", "!mine x"])
def test_a_value_that_does_not_fit_its_tag_is_refused_by_line(value):
    message = ruwsm("run", write("c.yaml", f"problem: vertex_cover\nseed: {value}\n"), code=2).stderr
    assert "c.yaml, line 2: " in message and value.split()[0] in message


@pytest.mark.parametrize("tag", TAGS)
def test_any_tag_on_any_value_is_read_or_refused_by_line(tag):
    for value in VALUES:
        for line in (f"b: !!{tag} {value}", f"b: [!!{tag} {value} ]", f"!!{tag} {value} : 1"):
            try:
                assert Document(f"first: 1\n{line}", "c.yaml").content["first"] == 1
            except InputError as error:
                assert str(error).startswith("c.yaml, line 2: ")


def test_tags_that_fit_are_read():
    assert Document("[!!str 1, !!float 2, !!bool yes, !!null ~, !!int '3']", "").content == ["1", 2.0, True, None, 3]
