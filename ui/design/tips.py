"""The tooltips and hints of the design's inputs."""

from core.study.kinds import KINDS

KIND = "\n\n".join(f"{traits.label}: {traits.suits}" for traits in KINDS.values())
TITLE = "The title appears in the window and on reports."
METHOD = (
    "The estimator that decides at each look. The conditional score and Cox with biomarker estimate the "
    "effect at a given biomarker level. Cox, the log-rank test and the joint model (RMST) include any benefit "
    "that acts through the biomarker."
)
EFFECT = (
    "The effect to be found in the first subgroup, experimental against control; the design assumes none in "
    "the others. A benefit is a ratio below 1. Type either the ratio or its logarithm."
)
RMST = (
    "The gain in restricted mean survival time to be found in the first subgroup. A benefit is positive. "
    "Leave it blank to take the gain that the scenario implies."
)
STANDS_IN = "The hazard ratio is used only if the scenario gives the first subgroup no benefit."
ALPHA = "The chance of rejecting in any population when no subgroup benefits."
POWER = (
    "The chance of rejecting, given that the first subgroup alone is selected; in the guided design, were it "
    "always selected. The overall chance of success is usually lower."
)
SELECTION = (
    "The chance that the first subgroup alone is selected when it alone benefits. A higher value needs a "
    "later first look."
)
THRESHOLD = (
    "A subgroup stays in the trial if its Z is above this at the first look. Leave it blank to derive it."
)
M = (
    "Events needed for one unit of information (1/SE²): one value, or one for each subgroup parted by "
    "semicolons. It is near 4 for Cox at 1:1 and higher for the conditional score. Leave it blank to "
    "calibrate it from the scenario, or to let fixed events imply it. The guided design takes the first "
    "subgroup's, and left blank derives it from the allocation."
)
CALIBRATE = "Find m by simulating the scenario of the Simulation tab with the planned method."
FIRST = "Events in the first subgroup at the look that selects. Leave it blank to derive it."
LAST = (
    "Events in the selected population at the last look. It can be fixed once the first look's events are. "
    "Leave it blank to solve for the power."
)
LAST_UNUSED = "Not used until the first look's events are fixed too."
FIXED = "With both fixed, the power is a result; the one above sets only any β to spend."
TIMING = "Looks between the first and the last, as rising shares of the last look's events."
FUTILITY = (
    "A binding bound lowers the efficacy bounds and must be obeyed. The trial may go on past a non-binding "
    "one. The selection always binds."
)
SPENDING = "How the error is shared out over the looks, as information accrues."
PARAMETER = (
    "For the power family, the exponent: higher spends later. For Hwang–Shih–DeCani, −4 is like "
    "O'Brien–Fleming and 1 like Pocock."
)
SHARES = "The share of the total error spent by each look, ending at 1, such as 0.2; 1."
FALLBACK = "If the planned method has no estimate at a look, that look and all later ones use this method."
TIES = (
    "How the two Cox methods treat events at the same time. The conditional score always uses Breslow's rule."
)
HORIZON = "The time up to which mean survival is compared. Keep it within the follow-up."
KNOTS = "The times at which the joint model's baseline hazard may change."
NOMINAL = (
    "The α that the boundaries spend, where the test is liberal and spending α itself would give too many false "
    "rejections. The page Nominal α finds it by simulation."
)
ALLOCATION = "Experimental patients for each control patient: 2 for 2:1."
UNEQUAL = "Experimental patients for each control patient."
REPLACES = "This replaces ψ. Clear it to use ψ."
SIZES = "Here ψ and ζ set the size of the first look, and the default rule below."
KEEP_IF = (
    "At the first look, a subgroup is kept if any of these statistics has a Z above its threshold. The rule has "
    "no bearing on the error rate, and the committee may depart from it."
)
ALPHA_SHARES = (
    "The populations that may be selected, each with its share of α. The shares add up to at most 1. Of the "
    "candidates that lie within the kept subgroups, the one with the most subgroups is selected."
)
STRATA = (
    "Columns of the patient table, parted by semicolons. Patients are compared only with those who have the same "
    "values. Name the factors by which the randomisation is stratified."
)
COVARIATES = (
    "Columns of the patient table, parted by semicolons, that were measured before randomisation and predict "
    "survival. They make the test more precise."
)
BASELINE = "Use each patient's baseline sample as a covariate, where the trial has samples."
BASELINE_DAYS = "The baseline is a patient's latest sample up to this day. Day 0 is the day of entry."
WINDOW = (
    "The first and the last week, such as 4; 13. A patient's response is the mean of the samples in it, and is "
    "compared between the arms with allowance for the baseline."
)
BETTER = "The direction in which a change of the biomarker is good for the patient. For ctDNA it is lower."
TRAJECTORY = "The joint model's course of the true biomarker. Real ctDNA often falls early and then regrows."
RESPONSE_WEEKS = "The weeks after which the early response is complete."
BELOW_LIMIT = (
    "How the joint model reads a sample that was not detected: as the value that the Data tab puts in its "
    "place, or as some value below the detection limit."
)
