using DslOpt.Algorithms;

namespace DslOpt;

/// <summary>An optimisation method with its settings. Derive from it to add your own.</summary>
public abstract record Algorithm
{
    /// <summary>Every built-in algorithm, with its default settings.</summary>
    public static IReadOnlyList<Algorithm> All => field ??=
    [
        .. PaperAlgorithms.All,
        new De(),
        new LShade(),
        new Jso(),
        new CmaEs(),
        new Sqp(),
        new Auto(),
    ];

    /// <summary>The name that <see cref="Parse"/> takes and results show.</summary>
    public abstract string Name { get; }

    /// <summary>Used where <see cref="SolveOptions.ConstraintHandling"/> is unset.</summary>
    protected internal virtual ConstraintHandling DefaultConstraintHandling => ConstraintHandling.DeathPenalty;

    /// <summary>Used where <see cref="SolveOptions.BoundsHandling"/> is unset.</summary>
    protected internal virtual BoundsHandling DefaultBoundsHandling => BoundsHandling.Clip;

    /// <summary>Finds a built-in algorithm by name, in any letter case.</summary>
    /// <exception cref="ArgumentException">No algorithm has that name.</exception>
    public static Algorithm Parse(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        return All.FirstOrDefault(algorithm => algorithm.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase))
            ?? throw new ArgumentException($"There is no algorithm '{name}'. The names are {string.Join(", ", All.Select(algorithm => algorithm.Name))}.");
    }

    /// <summary>Throws an <see cref="ArgumentException"/> for a bad setting. Called before the first evaluation.</summary>
    protected internal virtual void Validate()
    {
    }

    /// <summary>Searches while <see cref="Search.IsRunning"/>. Returning sooner reports <see cref="StopReason.Converged"/>.</summary>
    protected internal abstract void Run(Search search);
}
