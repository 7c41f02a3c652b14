"""Programs written against a release keep working, and its pickles open whole.

Every expected value was recorded from that release, by record_release.py.
"""

import inspect
import json
import pickle
import re
import tarfile

import pytest
import release_bec232c
import release_f18c5b9
from release_comparison import covers, same_output, same_value
from release_probes import FOLDER, choices, find, flags, named_in, parameters, plain, run

RELEASES = {"bec232c": release_bec232c, "f18c5b9": release_f18c5b9}
STATES = ["fresh", "computed"]


def corrected(commit, name, entry):
    """A record, with what the release had wrong put right."""
    if (commit, name) == ("bec232c", "removal curve"):
        # The threshold's interval did not allow for the outcomes that all 20 runs can miss.
        mean, (low, high), unseen = float(entry[4]), map(float, entry[5]), 1 - 0.025 ** (1 / 20)
        entry[5] = [repr(low - unseen * mean), repr(high + unseen * (1 - mean))]
    return entry


def recorded(kind, commits=RELEASES):
    """Run a test for each entry of this file, in the record of each release."""
    cases = [
        pytest.param(commit, name, corrected(commit, name, entry), id=f"{commit}-{name}")
        for commit in commits
        for name, entry in json.loads((FOLDER / commit / f"{kind}.json").read_text(encoding="utf-8")).items()
    ]
    return pytest.mark.parametrize(("commit", "name", "released"), cases)


@pytest.fixture(scope="module")
def pickles():
    found = {}
    for commit in RELEASES:
        with tarfile.open(FOLDER / commit / "pickles.tar.xz") as archive:
            found[commit] = {entry.name: archive.extractfile(entry).read() for entry in archive}
    return found


@recorded("signatures")
def test_signature(commit, name, released):
    """Every call that was valid means the same. Parameters may be added, and defaults given."""
    found = find(name, RELEASES[commit].INSTANCES)
    if released is None:
        return
    now = {key: (kind, default) for key, kind, default in parameters(found)}
    places = [key for key in now if now[key][0].startswith("POSITIONAL")]
    arguments, keywords = [], {}
    for place, (key, kind, default) in enumerate(released):
        if kind.startswith("VAR_"):
            assert kind in [each for each, _ in now.values()], key
        elif kind == "POSITIONAL_ONLY":
            arguments.append(None)
        else:
            assert key in now and now[key][0] in (kind, "POSITIONAL_OR_KEYWORD"), key
            assert kind == "KEYWORD_ONLY" or places[place] == key
            assert default in (None, now[key][1]), key
            if default is None:
                keywords[key] = None
    inspect.signature(found).bind(*arguments, **keywords)


@recorded("flags")
def test_flags(commit, name, released):
    assert released.items() <= flags(name).items()


@recorded("choices", ["f18c5b9"])
def test_choices(commit, name, released):
    now = choices(name)
    for flag, words in released.items():
        assert set(words) <= set(now.get(flag, words)), flag  # a flag may come to take any word


@recorded("commands")
def test_command(commit, name, released):
    release = RELEASES[commit]
    status, out = run(name, release.FILES)
    sampled = name.partition(" --format")[0] in release.SAMPLED
    assert status == released[0]
    assert same_output(name, out, released[1], sampled), f"now:\n{out}\nreleased:\n{released[1]}"


@recorded("parts")
def test_result(commit, name, released):
    release = RELEASES[commit]
    make, ask = release.RESULTS[name]
    result = make()
    found = plain(ask(result))
    assert same_value(found, released, name in release.SAMPLED), f"now:\n{found}\nreleased:\n{released}"
    assert covers(plain(ask(pickle.loads(pickle.dumps(result)))), found)


@pytest.mark.parametrize("state", STATES)
@recorded("parts")
def test_released_pickle(commit, name, released, state, pickles):
    """It gives back all that it stored, its prose and its samples too."""
    release = RELEASES[commit]
    make, ask = release.RESULTS[name]
    result = pickle.loads(pickles[commit][f"{name}/{state}"])
    found = plain(ask(result))
    assert covers(found, released), f"now:\n{found}\nreleased:\n{released}"
    assert repr(result) and type(pickle.loads(pickle.dumps(result))) is type(result)
    if hasattr(result, "_repr_latex_"):
        result._repr_latex_()
    if name in release.VALUES:
        assert result in {make()}


def test_the_pickles_name_all_that_one_of_the_second_release_can(pickles):
    named = set().union(*map(named_in, pickles["f18c5b9"].values()))
    listed = {f"{module}.{name}" for module, names in release_f18c5b9.PICKLED.items() for name in names}
    assert {name for name in named if name.startswith("symrel")} == listed


@pytest.mark.parametrize("commit", RELEASES)
def test_a_record_holds_nothing_of_the_machine_or_the_tests(commit, pickles):
    texts = [path.read_bytes() for path in (FOLDER / commit).glob("*.json")]
    for data in [*texts, *pickles[commit].values()]:
        assert not re.search(rb"/(tmp|home|work|root|usr|Users)/|site-packages|release_|__main__", data)
