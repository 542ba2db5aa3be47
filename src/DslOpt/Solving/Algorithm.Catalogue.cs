using DslOpt.Algorithms;

namespace DslOpt;

// The list stands on the top floor, because it knows every algorithm and each of them knows the base record.
public abstract partial record Algorithm
{
    /// <summary>Every built-in algorithm, with its default settings.</summary>
    public static IReadOnlyList<Algorithm> All => field ??=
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
        new De(),
        new LShade(),
        new Jso(),
        new CmaEs(),
        new Sqp(),
        new InteriorPoint(),
        new Surrogate(),
        new Auto(),
    ];

    /// <summary>Finds a built-in algorithm by name, in any letter case.</summary>
    /// <exception cref="ArgumentException">No algorithm has that name.</exception>
    public static Algorithm Parse(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        if (All.FirstOrDefault(algorithm => algorithm.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase)) is { } found)
        {
            return found;
        }

        var names = string.Join(", ", All.Select(algorithm => algorithm.Name));
        throw new ArgumentException($"There is no algorithm '{name}'. The names are {names}.");
    }
}
