# Written by `make stubs`.
from optima.display.chapter import Chapter as Chapter
from optima.display.comparison import compare_policy as compare_policy
from optima.display.explorers import explorer as explorer
from optima.display.figures import COLOURS as COLOURS
from optima.display.figures import axes as axes
from optima.display.figures import diagram as diagram
from optima.display.figures import figure as figure
from optima.display.growth import goodness_of_fit as goodness_of_fit
from optima.display.joint import joint_sensitivity as joint_sensitivity
from optima.display.markup import folded as folded
from optima.display.markup import say as say
from optima.display.markup import table as table
from optima.display.profiles import forces_diagram as forces_diagram
from optima.display.profiles import profile_plot as profile_plot
from optima.display.typeset import maths as maths
from optima.display.typeset import notation as notation
