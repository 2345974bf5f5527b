"""What is left of a subspace as it is made orthogonal to one source after another."""

from exactcanon.decomposition.angles import NONE, nonzero_roots
from exactcanon.decomposition.subspace import Image, Subspace
from exactcanon.decomposition.vectors import Vectors
from exactcanon.exact import linalg
from exactcanon.exact.matrix import Matrix
from exactcanon.exact.spectrum import Spectrum


class Remainder:
    """The range of (I - E) Q, where E is the sum of the mutually orthogonal sources taken so far.

    It is held as vectors V of Q that (I - E) maps to a basis, and their form V' (I - E) V. A later
    source is orthogonal to E, so it has the same form on V as on that basis. Taking it out is then
    one subtraction, and no new vectors are made. Nothing is computed until factors are asked for.
    """

    def __init__(self, start: Subspace) -> None:
        self.start, self.df = start, start.df
        self._outside = Subspace.of(start.units)  # I - E
        self._held: tuple[Vectors, Matrix] | None = None
        self._held_outside = self._outside  # as it was when the form was last brought up to date

    @property
    def space(self) -> Subspace:
        image = Image(self._outside, self._held[0] if self._held else self.start, self.df)
        return Subspace(self.start.units, {image: 1} if self.df else {})

    def factors(self, source: Subspace) -> Spectrum:
        """Return the nonzero factors between the remainder and a source that is not yet taken."""
        if not self.df:
            return NONE
        vectors, gram = self._coordinates()
        if 2 * source.df > self.df:
            return nonzero_roots(source.form(vectors, vectors), gram)
        cross = source.cross(vectors)
        if linalg.is_zero(cross):
            return NONE
        return nonzero_roots(cross @ linalg.solve(gram, cross.T), source.gram)

    def take(self, source: Subspace, inside: int) -> None:
        """Take out a source, `inside` of whose df lie in the remainder."""
        self._outside -= source
        self.df -= inside

    def _coordinates(self) -> tuple[Vectors, Matrix]:
        vectors, gram = self._held or (self.start.basis, self.start.gram)
        if self._held_outside is not self._outside:
            gram -= (self._held_outside - self._outside).form(vectors, vectors)
            self._held_outside = self._outside
        if self.df < vectors.width:
            chosen = linalg.independent_columns(gram, self.df)
            vectors, gram = vectors.select(chosen), gram[chosen, chosen]
        self._held = vectors, gram
        return self._held
