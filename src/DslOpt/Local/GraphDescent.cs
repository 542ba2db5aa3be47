using DslOpt.Interior;

namespace DslOpt.Local;

/// <summary>
/// A descent in many variables that steps on the recorded graph. Each step counts as a gradient. The class's own members judge its end,
/// and now and then a point on the way, so that a run that is cut short has something to show.
/// </summary>
internal abstract class GraphDescent(LocalProblem problem) : Descent
{
    protected const int StepsBetweenReports = 16;

    private Descent? fallback;

    public override double[] Multipliers => EndMultipliers;

    public override double Steepness => EndSteepness;

    public override bool UsesUnits => false;

    /// <summary>Another limit for the next runs.</summary>
    public int? MostSteps { get; set; }

    /// <summary>Of the last run.</summary>
    public int Steps { get; protected set; }

    /// <summary>About how many operations all its runs have taken.</summary>
    public double WorkDone { get; protected set; }

    /// <summary>Whether a run that does not converge is finished by the method for black boxes.</summary>
    public bool MayFallBack { get; set; } = true;

    /// <summary>An end in a piece without a feasible design is left as it is, since annealing finds another far sooner.</summary>
    public bool PrecedesAnnealing { get; set; }

    protected LocalProblem Problem => problem;

    protected double[] EndMultipliers { get; set; } = [];

    protected double EndSteepness { get; set; }

    /// <summary>The interior-point solver for the discrete values of a point, or null if the graph has no sparse form.</summary>
    public virtual InteriorSolver? SolverAt(Sample point) => null;

    protected IEnumerable<Work> FallBack(Sample from, double firstStep)
    {
        fallback ??= problem.Methods.NewWithoutGraph();
        yield return fallback.From(from, firstStep);
        if (fallback.End.Standing.Beats(End.Standing))
        {
            End = fallback.End;
            EndMultipliers = fallback.Multipliers;
            HasConverged = fallback.HasConverged;
            EndSteepness = Math.Max(EndSteepness, fallback.Steepness);
        }
    }
}
