"""The tooltips and hints of the design's inputs."""

TITLE = "The title appears in the window and on reports."
METHOD = (
    "The estimator that decides at each look. The conditional score and Cox with biomarker estimate the "
    "effect at a given biomarker level. Cox and the joint model (RMST) include any benefit that acts "
    "through the biomarker."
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
    "The chance of rejecting, given that the first subgroup alone is selected. The overall chance of "
    "success is lower, and is shown beside it."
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
    "calibrate it from the scenario, or to let fixed events imply it."
)
CALIBRATE = "Find m by simulating the scenario of the Simulation tab with the planned method."
FIRST = "Events in the first subgroup at the look that selects. Leave it blank to derive it."
LAST = (
    "Events in the selected population at the last look. It can be fixed once the first look's events are. "
    "Leave it blank to solve for the power."
)
LAST_UNUSED = "Not used until the first look's events are fixed too."
FIXED = "With both fixed, the power is a result; the one above sets only the β to spend."
TIMING = "Up to three looks between the first and the last, as rising shares of the last look's events."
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
