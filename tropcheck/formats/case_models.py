"""The model of a case line, with its labels or its query.

A model is TChecker's text, UPPAAL's text or a network as JSON. A network is written as TChecker's
text where that format can say it all, and else as JSON.
"""

from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tropcheck.formats.file_types import is_uppaal
from tropcheck.formats.json_fields import Field
from tropcheck.formats.network_json import (
    network_from_json,
    network_to_json,
    query_from_json,
    query_to_json,
)
from tropcheck.formats.networks import check_labels
from tropcheck.formats.tchecker import NotExpressible, format_model, parse_model
from tropcheck.formats.text import decode, normalise, read_text
from tropcheck.problems.cases import Case, text_of
from tropcheck.problems.errors import InputError
from tropcheck.problems.originals import Original

if TYPE_CHECKING:
    from tropcheck.lowering import UppaalModel


def read_model_keys(members: Mapping[str, Field], folder: Path | None) -> dict[str, Any]:
    """The `model` of a case, any `query`, and its `original`. `model_file` is under `folder`."""
    field = members.get("model") or members["model_file"]
    uppaal, original = None, None
    if "model" in members and isinstance(field.value, Mapping):
        network = network_from_json(field)
    else:
        given = field.string()
        try:
            written, file = (given, None) if "model" in members else _read(given, folder)
            text = normalise(written)
            if "query" in members and is_uppaal(text, file):
                uppaal = _uppaal_model(text, file)
            network = uppaal.network if uppaal else parse_model(text, file)
        except (InputError, OSError) as error:
            raise field.error(str(error)) from None
        original = None if uppaal else Original("tchecker", text, {"model": network})
    keys: dict[str, Any] = {"model": network}
    if "query" not in members:
        try:
            check_labels(network, members["labels"].words())
        except InputError as error:
            raise members["labels"].error(error.cause) from None
    elif not isinstance((query := members["query"]).value, str):
        keys["query"] = query_from_json(query, network)
    elif uppaal is None:
        raise query.error("a query as text needs a UPPAAL model; on any other, give it as JSON")
    else:
        asked = query.within(partial(uppaal.case, ""), query.string())
        keys["query"], original = asked.query, asked.original
    if original and "verbatim" in members and members["verbatim"].boolean():
        original = original._replace(verbatim=written.encode(errors="replace"))
    return keys | {"original": original if uppaal or (original and original.verbatim) else None}


def model_keys_to_json(case: Case) -> dict[str, object]:
    """The inline `model` of a case, and its `query` if it has one."""
    assert case.model is not None
    if case.query is not None:
        return {"model": network_to_json(case.model), "query": query_to_json(case.query)}
    with suppress(NotExpressible):
        return {"model": format_model(case.model)}
    return {"model": network_to_json(case.model)}


def original_keys_to_json(case: Case) -> dict[str, object]:
    """The `model` and the `query` as they were written."""
    assert case.original is not None
    _, text, _, verbatim, _ = case.original
    keys: dict[str, object] = {"model": decode(verbatim, verbatim=True) if verbatim else text}
    if case.query is not None:
        keys["query"] = case.query.text if text_of(case, "uppaal") else query_to_json(case.query)
    return keys | ({"verbatim": True} if verbatim else {})


def _read(name: str, folder: Path | None) -> tuple[str, str]:
    path = (folder or Path()) / name
    if not path.exists() and "\\" in name:
        path = (folder or Path()) / name.replace("\\", "/")
    if str(path) == "-" or (path.exists() and not path.is_file()):
        raise InputError("not a regular file", str(path))
    return read_text(path, verbatim=True), str(path)


@lru_cache(maxsize=1)  # The queries on one model tend to follow one another.
def _uppaal_model(text: str, file: str | None) -> "UppaalModel":
    from tropcheck.lowering import UppaalModel

    return UppaalModel(text, file)
