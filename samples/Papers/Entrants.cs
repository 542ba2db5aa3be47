using DslOpt;
using DslOpt.Algorithms;
using DslOpt.Studies;

namespace Papers;

/// <summary>The algorithms under their papers' names, with the settings and the bound repair that fit the published columns.</summary>
internal static class Entrants
{
    public static readonly StudyAlgorithm
        Mke = Enter("MKE", DslOpt.Algorithms.Mke.Published, BoundsHandling.Midpoint),
        Quatre = Enter("QUATRE", new Quatre(), BoundsHandling.Midpoint),
        Mmke = Enter("MMKE", DslOpt.Algorithms.Mmke.Published, BoundsHandling.Midpoint),
        Woa = Enter("WOA", new Woa()),
        MtvWoa = Enter("MTV-WOA", DslOpt.Algorithms.MtvWoa.Published, BoundsHandling.RedrawNearBound),
        Gwo = Enter("GWO", DslOpt.Algorithms.Gwo.Published),
        Pso = Enter("PSO", DslOpt.Algorithms.Pso.Published),
        Spacma = Enter("LSHADE-SPACMA", LShadeSpacma.Published),
        AdaptedPso = Enter("Adapted-PSO", DslOpt.Algorithms.AdaptedPso.Published),
        AdaptedSpacma = Enter("Adapted-LSHADE-SPACMA", AdaptedLShadeSpacma.Published),
        KmaReleased = Enter("KMA", new KmaReleased()),
        KmaPrinted = Enter("KMA as printed", new Kma()),
        Ga = Enter("GA", new Ga()),
        Mla = Enter("MLA", DslOpt.Algorithms.Mla.Published),
        Ma = Enter("MA", DslOpt.Algorithms.Ma.Published),
        MaPlus = Enter("MA+", DslOpt.Algorithms.MaPlus.Published);

    public static StudyAlgorithm Enter(string name, Algorithm algorithm, BoundsHandling? repair = null) =>
        new(algorithm) { Name = name, BoundsHandling = repair };
}
