"""The statistical methods of a design, in paragraphs for a protocol."""

from core.design.design import Design
from core.report.design import guided_protocol, threshold_protocol
from core.study.model import AnalysisPlan
from core.version import __version__

_BY_KIND = {
    "threshold": (threshold_protocol.paragraphs, threshold_protocol.REFERENCE),
    "guided": (guided_protocol.paragraphs, guided_protocol.REFERENCE),
}


def methods_paragraphs(design: Design, plan: AnalysisPlan) -> list[str]:
    paragraphs, reference = _BY_KIND[design.kind]
    *body, inference = paragraphs(design, plan)
    closing = (
        f"{inference} Events reported after the stop enter a supplementary analysis, which does not change the "
        f"decision. The calculations use JointEnrich {__version__}."
    )
    return [*body, closing, f"Reference: {reference}"]
