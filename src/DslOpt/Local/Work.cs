using DslOpt.Algorithms;

namespace DslOpt.Local;

/// <summary>
/// What a local routine waits for. Routines are iterators, so that several can advance in step and share each batch, and
/// so that none needs to test whether the run has ended: it is simply not resumed.
/// </summary>
internal abstract class Work
{
    /// <summary>Nothing is waited for.</summary>
    public static readonly Work None = new Samples([]);
}

/// <summary>A point, and once it has been yielded, its cost and every margin by the class's own members.</summary>
internal sealed class Sample(double[] point) : Work
{
    public double[] Point { get; } = point;

    /// <summary>Where it is known, the design whose real values are meant. Open and log coordinates cannot name every double.</summary>
    public double[]? Design { get; set; }

    public Outcome Outcome { get; set; } = Outcome.Worst;

    public double[] Margins { get; set; } = [];

    /// <summary>What the members returned. Only the points of a survey keep this.</summary>
    public double[]? Readings { get; set; }

    /// <summary>Those of each member with [Residuals], if the class is a black box.</summary>
    public double[][] Residuals { get; set; } = [];

    /// <inheritdoc cref="Evaluation.Looseness"/>
    public double Looseness { get; set; }

    /// <summary>The part of its merit that it may owe to the default tolerance of equalities.</summary>
    public double Doubt { get; set; }

    /// <summary>It meets the equalities as closely as arithmetic allows. Yielded like this, it is offered to the run as such.</summary>
    public bool IsSettled { get; set; }

    /// <summary>The outcome by which to rank it among the ends of searches.</summary>
    public Outcome Standing => IsSettled ? Outcome : new(Cost + Doubt, Outcome.Violation);

    public double Cost => Outcome.Cost;

    public bool IsFeasible => Outcome.IsFeasible;

    public bool IsFinite => Outcome.IsFinite;

    public Sample Copy() => new([.. Point]);
}

/// <summary>Points that can be evaluated at the same time.</summary>
internal sealed class Samples(List<Sample> items) : Work
{
    public List<Sample> Items { get; } = items;
}

/// <summary>Another routine, which runs to its end.</summary>
internal sealed class Routine(IEnumerable<Work> steps) : Work
{
    public IEnumerator<Work> Steps { get; } = steps.GetEnumerator();
}
