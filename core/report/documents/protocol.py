"""The statistical methods of a design, in paragraphs for a protocol."""

from core.design.design import Design
from core.report.design import guided_protocol, threshold_protocol
from core.report.simulation.timeline import timeline_sentence
from core.study.model import AnalysisPlan
from core.version import __version__
from core.workflow.timeline import Timeline

_BY_KIND = {
    "threshold": (threshold_protocol.paragraphs, threshold_protocol.REFERENCE),
    "guided": (guided_protocol.paragraphs, guided_protocol.REFERENCE),
}


def methods_paragraphs(design: Design, plan: AnalysisPlan, timeline: Timeline | None = None) -> list[str]:
    paragraphs, reference = _BY_KIND[design.kind]
    *body, inference = paragraphs(design, plan)
    if timeline is not None:
        body.append(
            "The looks are set by events, so patients and years are expectations under the assumed recruitment "
            f"and survival. {timeline_sentence(timeline)}"
        )
    closing = (
        f"{inference} Events reported after the stop enter a supplementary analysis, which does not change the "
        f"decision. The calculations use JointEnrich {__version__}."
    )
    return [*body, closing, f"Reference: {reference}"]
