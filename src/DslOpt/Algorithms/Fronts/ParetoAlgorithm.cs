using DslOpt.Algorithms;
using DslOpt.Pareto;

namespace DslOpt;

/// <summary>A method for <c>SolvePareto</c>, with its settings.</summary>
public abstract record ParetoAlgorithm : Algorithm
{
    // Thinning takes time in proportion to the square of the size.
    private const int LargestSize = 10_000;

    private protected ParetoAlgorithm()
    {
    }

    /// <summary>Every method for trade-offs, with its default settings. The first is the default.</summary>
    public static new IReadOnlyList<ParetoAlgorithm> All => field ??= [new ParetoDe(), new Nsga2()];

    /// <summary>The number of members, from 4 to 10,000. It is also the most designs that the front has.</summary>
    public int PopulationSize { get; init; } = 100;

    /// <inheritdoc/>
    protected internal sealed override ConstraintHandling DefaultConstraintHandling => ConstraintHandling.FeasibilityFirst;

    /// <summary>Finds a method for trade-offs by name, in any letter case.</summary>
    /// <exception cref="ArgumentException">None has that name.</exception>
    public static new ParetoAlgorithm Parse(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        return All.FirstOrDefault(algorithm => algorithm.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase))
            ?? throw new ArgumentException($"There is no algorithm '{name}' for trade-offs. "
                + $"The names are {string.Join(", ", All.Select(algorithm => algorithm.Name))}.");
    }

    /// <summary>Improves the population, which is full, while the search is running.</summary>
    internal abstract void Evolve(FrontSearch search);

    /// <summary>The <paramref name="count"/> members of a layer that best stand for it, in their order.</summary>
    internal abstract List<Candidate> Thin(List<Candidate> layer, int count);

    internal ArgumentException NeedsSolvePareto() =>
        new($"{Name} finds the trade-off between objectives. Call SolvePareto, or give Solve another algorithm.");

    /// <inheritdoc/>
    protected internal override void Validate() => Settings.Require(nameof(PopulationSize), PopulationSize, 4, LargestSize);

    /// <inheritdoc/>
    protected internal sealed override void Run(Search search) => throw NeedsSolvePareto();
}
