"""The CFD models. Each joins a mesh, a set of templates and its measurements."""
