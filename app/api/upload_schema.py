"""An upload, as the specification shows it."""

from typing import Any

from app.api.problems import problems
from bidpack.formats.options import SECOND_FILES

UPLOAD_PROBLEMS = problems(400, 413, 415)

_FILE = {"type": "string", "format": "binary"}
_TEXT_EXAMPLES = {
    "csv": {
        "summary": "A spreadsheet",
        "value": "bidder,items,price\nAcme,north;south,120.50\nCove,south,65\n",
    },
    "cats": {"summary": "CATS", "value": "goods 2\nbids 2\ndummy 0\n0 120.5 0 1 #\n1 65 1 #\n"},
    "laugoh": {"summary": "Lau-Goh", "value": "2 2\n120.5 0 1\n65 1\n"},
}


def upload_body(model: str = "Auction") -> dict[str, Any]:
    """The `openapi_extra` of a route that calls `receive_upload`. `model` names the schema of its JSON."""
    form = {
        "type": "object",
        "required": ["file"],
        "additionalProperties": False,
        "properties": {
            "file": {
                **_FILE,
                "description": (
                    "The bids, in any format. Repeat the field for several files of one auction; one with "
                    "no column of bidders is from the bidder that its file name gives."
                ),
            },
            **{name: {**_FILE, "description": text} for name, text in SECOND_FILES.items()},
        },
    }
    content = {
        "application/json": {"schema": {"$ref": f"#/components/schemas/{model}"}},
        "multipart/form-data": {"schema": form},
        "text/plain": {"schema": {"type": "string"}, "examples": _TEXT_EXAMPLES},
        "application/octet-stream": {"schema": _FILE},
    }
    description = "JSON or a file. Its format is recognised from the content, whatever the Content-Type."
    return {"requestBody": {"required": True, "description": description, "content": content}}
