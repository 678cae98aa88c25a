"""A certificate's data as a PDF. Words and number formats are settled here; the template only lays them out."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

import segno
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from apps.certificates.printing import _chromatograms, _run, _samples
from apps.certificates.printing._words import moment
from apps.core import conventions
from apps.core.models import StoredFile
from apps.core.pdf import render_pdf
from apps.core.sentences import translated
from apps.runs.models import Evaluation
from gcsulfur.evidence import content_mark, to_bytes
from gcsulfur.methods import METHODS


def print_certificate(content: Mapping[str, Any], evaluation: Evaluation, *, draft: bool = False) -> bytes:
    laboratory = content["laboratory"]
    files = {"logo.png": StoredFile(sha256=laboratory["logo"]).read()} if laboratory["logo"] else {}
    if not draft:
        code = segno.make_qr(content["verification_url"], error="m")
        files["code.svg"] = (
            code.svg_inline(border=0).replace("<svg", '<svg xmlns="http://www.w3.org/2000/svg"').encode()
        )
    local = conventions.Conventions(laboratory["decimal_mark"], laboratory["date_format"])
    with timezone.override(ZoneInfo(laboratory["time_zone"])), conventions.using(local):
        data = {
            **_frame(content, draft),
            "samples": _samples.samples(content),
            "legend": _samples.legend(content),
            "quality": _run.quality(content),
            "method": _run.method(content),
            "plots": _chromatograms.plots(content, evaluation) if content["presentation"]["chromatograms"] else [],
        }
    issued_at = datetime.fromisoformat(content["issued_at"])
    return render_pdf("certificates/certificate.typ", data, files=files, created_at=issued_at)


def _frame(content: Mapping[str, Any], draft: bool) -> dict[str, Any]:
    laboratory, analysis = content["laboratory"], content["analysis"]
    number = _("Draft") if draft else content["number"]
    details = [
        (_("Issued"), _("Not yet") if draft else moment(content["issued_at"])),
        (_("Method"), (_("%s, modified") if analysis["modifications"] else "%s") % translated(analysis["edition"])),
        (_("Samples"), str(len(content["samples"]))),
    ]
    if content["amendment"] and not draft:
        details.insert(1, (_("Revision"), str(content["version"])))
    is_cylinder = METHODS[analysis["method"]].certifies_cylinder
    return {
        "language": (translation.get_language() or "en").partition("-")[0],
        "paper": "us-letter" if laboratory["paper"] == "letter" else "a4",
        "keywords": [] if draft else [content_mark(to_bytes(content))],
        "watermark": _("DRAFT") if draft else _("DEMONSTRATION") if laboratory["is_demo"] else "",
        "title": _("Certificate of Analysis: Gas Standard") if is_cylinder else _("Certificate of Analysis"),
        "subtitle": translated(analysis["title"]),
        "number": number,
        "laboratory": {
            "name": laboratory["name"],
            "address": laboratory["address"],
            "contact": " · ".join(filter(None, (laboratory["phone"], laboratory["email"]))),
            "accreditation": laboratory["accreditation"],
            "has_logo": bool(laboratory["logo"]),
        },
        "client": content["client"],
        "details": details,
        "notices": _notices(content, draft),
        "amendment": _amendment(content["amendment"]) if content["amendment"] else None,
        "signatures": [_signature(*each) for each in enumerate(content.get("signatures", ()))],
        "authorisation": _authorisation(content, draft),
        "trail": "" if draft else _("Audit trail at issue: event %(sequence)d, %(hash)s") % content["audit_head"],
        "url": "" if draft else content["verification_url"],
        "words": {
            "client": _("Client"),
            "number": _("Certificate number"),
            "scan": _("Scan to verify"),
            "legend": _("Qualifiers and abbreviations"),
            "quality": _("Quality control"),
            "plots": _("Chromatograms"),
            "authorisation": _("Authorisation"),
            "signed": _("Signed electronically"),
            "verify": _("To see whether this certificate is current, and your copy genuine:"),
            "page": _("Page {page} of {pages}"),
            "footer": _("Not to be reproduced except in full without the laboratory's approval."),
            "end": _("End of certificate"),
        },
    }


def _notices(content: Mapping[str, Any], draft: bool) -> list[str]:
    notices = [_("This is a draft. It has not been authorised, and its results may change.")] if draft else []
    if content["laboratory"]["is_demo"]:
        notices.append(_("This is a demonstration, made from simulated data. It certifies nothing."))
    return notices


def _amendment(amendment: Mapping[str, Any]) -> dict[str, Any]:
    names = {"number": amendment["replaces"], "at": moment(amendment["issued_at"])}
    return {
        "title": _("Amendment: this replaces certificate %(number)s of %(at)s") % names,
        "reason": _("Reason: %s") % amendment["reason"] if amendment["reason"] else "",
        "headings": [_("What changed"), _("Was"), _("Is now")],
        "rows": [[change["field"], change["old"] or "—", change["new"] or "—"] for change in amendment["changes"]],
    }


def _signature(place: int, signature: Mapping[str, Any]) -> dict[str, Any]:
    """After the approval's, a signature on the evaluation is that of an invalidation, and not of this certificate."""
    of_a_result = place > 0 and signature["covers"] == "evaluation"
    meaning = _("%s: the result that was taken off") % signature["meaning"] if of_a_result else signature["meaning"]
    return {**signature, "meaning": meaning, "at": moment(signature["at"])}


def _authorisation(content: Mapping[str, Any], draft: bool) -> list[str]:
    if draft:
        return [_("Not authorised.")]
    lines = []
    if content["analysis"]["self_approved"]:
        lines.append(_("The person who approved these results also worked on them: there was no independent review."))
    if content["sealed"]:
        lines.append(_("The PDF file bears the laboratory's electronic seal."))
    return lines
