namespace DslOpt.Algorithms;

/// <summary>The algorithms of the five papers, and the rivals that those are compared with.</summary>
internal static class PaperAlgorithms
{
    public static Algorithm[] All =>
    [
        new Mke(),
        new Quatre(),
        new Mmke(),
        new Woa(),
        new MtvWoa(),
        new Kma(),
        new KmaReleased(),
        new Mla(),
        new Ma(),
        new MaPlus(),
        new Ga(),
        new Pso(),
        new Gwo(),
        new LShadeSpacma(),
        new AdaptedPso(),
        new AdaptedLShadeSpacma(),
    ];
}
