namespace DslOpt.Algorithms;

/// <summary>The algorithms of the five papers, and the rivals that those are compared with.</summary>
internal static class PaperAlgorithms
{
    public static Algorithm[] All =>
    [
        new Mke(),
        new Quatre(),
        new Mmke(),
    ];
}
