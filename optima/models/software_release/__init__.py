"""When to stop testing software: our reconstruction of the model that singh2011 describes in words."""

from optima.models.software_release.model import SoftwareRelease as SoftwareRelease
