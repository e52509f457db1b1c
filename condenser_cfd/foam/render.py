"""Turn a set of Jinja templates into the files of an OpenFOAM case."""

import copy
import hashlib
import shlex
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import jinja2
import numpy as np
from jinja2 import meta

from condenser_cfd.case.values import suggestion
from condenser_cfd.errors import InputError
from condenser_cfd.files import shipped, write_text
from condenser_cfd.foam.install import DEBIAN_VERSION, OpenFoam

_ENVIRONMENT = "common/environment"
# The SHA-256 digest of that template as earlier releases copied it, when it knew only Debian's OpenFOAM.
_OUTDATED_ENVIRONMENT = "a6f2c0c0f27217d61a52cf0c99ce155e2cb0f79850af5afbd69d7d15a18068ac"


def _field(values: Any) -> str:
    """A field entry from a number, or from an array with one scalar or vector for each cell or face."""
    array = np.asarray(values, dtype=float)
    if array.ndim == 0:
        return f"uniform {float(array)!r}"
    kind, row = ("scalar", "%.13g\n") if array.ndim == 1 else ("vector", "(%.9g %.9g %.9g)\n")
    return f"nonuniform List<{kind}> {len(array)}\n(\n{row * len(array) % tuple(array.ravel().tolist())})"


def _coefficients(polynomial: Any) -> str:
    """The eight coefficients of an OpenFOAM polynomial, lowest power first."""
    return "(" + " ".join(repr(float(c)) for c in [*polynomial.coef, *[0] * 8][:8]) + ")"


def _shell_word(value: object) -> str:
    """Quote a path or other value, so that a shell reads it as one literal word."""
    return shlex.quote(str(value))


class Templates:
    """The shipped templates, under any files with the same relative path in the user's folder."""

    def __init__(self, overrides: Path | None = None, ranks: int = 1, added: Path | None = None) -> None:
        """`added` holds those of a model from outside this package, laid out in the same way."""
        self._overrides, self._folders = overrides, [*filter(None, [added]), shipped("templates")]
        self._foam: OpenFoam | None = None
        if overrides is not None:
            self._check(overrides)
            self._folders.insert(0, overrides)
        files = jinja2.FileSystemLoader(self._folders, encoding="utf-8-sig", followlinks=True)
        self._jinja = jinja2.Environment(
            loader=jinja2.ChoiceLoader([jinja2.DictLoader(self._renewed()), files]),
            undefined=jinja2.StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
            keep_trailing_newline=True,
        )
        self._jinja.globals["ranks"] = ranks
        self._jinja.filters.update(field=_field, coefficients=_coefficients, shell=_shell_word)
        if overrides is not None:
            for name in _files(overrides):
                with self._blaming(name, {}):
                    self._jinja.get_template(name)

    def written_for(self, foam: OpenFoam) -> "Templates":
        """Return the same templates, to be rendered for this build of OpenFOAM."""
        other = copy.copy(self)
        other._foam = foam
        return other

    def names(self, model: str) -> list[str]:
        """The files of a model's case, relative to the case."""
        return sorted({name for folder in self._folders for name in _files(folder / model)})

    def overridden(self) -> list[str]:
        """The user's files, any of which may take part in a case."""
        return [] if self._overrides is None else _files(self._overrides)

    def sources(self, model: str) -> dict[str, str]:
        """The text of a model's templates, and of all that they include."""
        known, found = self.names(""), {}
        waiting = [f"{model}/{name}" for name in self.names(model)]
        while waiting:
            if (name := waiting.pop()) in known and name not in found:
                found[name] = self._source(name).read_text(encoding="utf-8")
                for included in meta.find_referenced_templates(self._jinja.parse(found[name])):
                    waiting += known if included is None else [included]  # a computed name may be any
        return dict(sorted(found.items()))

    def _renewed(self) -> dict[str, str]:
        """Return the shipped text, by name, of any template that the user has as an outdated but unedited copy."""
        if hashlib.sha256(self._source(_ENVIRONMENT).read_bytes()).hexdigest() != _OUTDATED_ENVIRONMENT:
            return {}
        return {_ENVIRONMENT: (shipped("templates") / _ENVIRONMENT).read_text(encoding="utf-8")}

    def _source(self, name: str) -> Path:
        return next(path for folder in self._folders if (path := folder / name).is_file())

    def render(self, model: str, names: Iterable[str], values: Mapping[str, Any], case: Path, time: str = "0") -> None:
        """Fields go to the folder of `time`. A template that renders to nothing, such as a turbulence field in
        laminar flow, makes no file."""
        release = self._foam.version if self._foam else DEBIAN_VERSION
        for name in names:
            with self._blaming(f"{model}/{name}", values):
                template = self._jinja.get_template(f"{model}/{name}")
                text = template.render(values, object=Path(name).name, release=release, openfoam=self._foam)
            if text.strip():
                path = case / (time + name[1:] if name.startswith("0/") else name)
                write_text(path, text)
                if text.startswith("#!"):
                    path.chmod(0o755)

    @contextmanager
    def _blaming(self, name: str, values: Mapping[str, Any]) -> Iterator[None]:
        try:
            yield
        except (jinja2.TemplateError, ArithmeticError, TypeError, ValueError) as error:
            line = f", line {error.lineno}" if isinstance(error, jinja2.TemplateSyntaxError) else ""
            known = f" It can use {', '.join(sorted(values))}." if values else ""
            raise InputError(f"{self._source(name)}{line}: {error}. Mend the template.{known}") from None

    def _check(self, overrides: Path) -> None:
        known = [entry.name for folder in self._folders for entry in folder.iterdir() if entry.is_dir()]
        if not any(_files(overrides / name) for name in known):
            raise InputError(
                f"{overrides}: holds no templates. Lay it out like the shipped ones, as in "
                f"{overrides}/tube/system/coolant/fvSchemes; `condenser init DIR --templates` copies them."
            )
        for name in _files(overrides):
            if "/" in name and not any((folder / name).parent.is_dir() for folder in self._folders):
                hint = suggestion(name, self.names(""))
                raise InputError(f"{overrides / name}: no case has this folder, so it would be ignored. Move it.{hint}")


def _files(folder: Path) -> list[str]:
    paths = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return sorted(p.as_posix() for p in paths if not any(part[0] == "." or part[-1] == "~" for part in p.parts))
