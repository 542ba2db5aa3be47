using System.Text;
using DslOpt.Evaluation;
using static DslOpt.Modelling.NumberText;

namespace DslOpt;

/// <summary>What every kind of result says of its run, as values and as text.</summary>
internal sealed record RunFacts
{
    public RunFacts(SolveOptions options, Ledger ledger, ProofReport? proof = null)
    {
        Options = options;
        StopReason = proof is { IsOptimal: true } or { IsInfeasible: true } ? StopReason.Converged : ledger.StopReason;
        Proof = proof;
        StandardError = ledger.Estimate?.StandardError;
        Evaluations = ledger.Evaluations;
        Gradients = ledger.Gradients;
        NonFiniteEvaluations = ledger.NonFinite;
        FailedEvaluations = ledger.Failures;
        FailureCauses = ledger.FailureCauses;
        Elapsed = ledger.Elapsed;
        Notes = ledger.Notes;
        FarMiss = ledger.Best.FarMiss;
    }

    public SolveOptions Options { get; init; }

    public Algorithm Algorithm => Options.Algorithm;

    public int Seed => Options.Seed;

    public StopReason StopReason { get; init; }

    public ProofReport? Proof { get; init; }

    /// <inheritdoc cref="ParetoResult.IsProved"/>
    public bool IsFrontProved { get; init; }

    /// <inheritdoc cref="Incumbent.FarMiss"/>
    public double[]? FarMiss { get; }

    /// <summary>Null unless the problem is unbounded.</summary>
    public Runaway? Runaway { get; init; }

    /// <summary>False if the best design did not repeat, or if the means of a noisy one may break a limit.</summary>
    public bool IsConfirmed { get; init; } = true;

    public double? StandardError { get; init; }

    public long Evaluations { get; init; }

    public long Gradients { get; init; }

    public long NonFiniteEvaluations { get; init; }

    public long FailedEvaluations { get; init; }

    public IReadOnlyList<string> FailureCauses { get; init; }

    public TimeSpan Elapsed { get; init; }

    public IReadOnlyList<string> Notes { get; init; }

    private string Reason => StopReason switch
    {
        StopReason.MaxEvaluations => "the budget is spent",
        StopReason.Converged => Algorithm is ParetoAlgorithm || Runaway is not null ? "done" : "converged",
        StopReason.TargetReached => "the target is reached",
        StopReason.TimeLimit => "the time limit has passed",
        StopReason.Cancelled => "cancelled",
        _ => "an evaluation failed",
    };

    private string Time =>
        Elapsed.TotalSeconds < 1 ? Number(Elapsed.TotalMilliseconds, "0.#") + " ms" : Number(Elapsed.TotalSeconds, "0.#") + " s";

    public void AppendTo(StringBuilder text)
    {
        var gradients = Gradients > 0 ? $" ({Number(Gradients, "N0")} gradients)" : "";
        var spent = $" after {Counted(Evaluations)}{gradients} in {Time}.";
        text.Append(Algorithm.Name).Append(", seed ").Append(Number(Seed, "F0")).Append(": ").Append(Reason).AppendLine(spent);
        if (NonFiniteEvaluations > 0)
        {
            text.AppendFolded($"{Counted(NonFiniteEvaluations)} gave NaN or infinity.");
        }

        if (FailedEvaluations > 0)
        {
            text.AppendFolded($"{Counted(FailedEvaluations)} failed. The first: {FailureCauses[0]}");
        }

        foreach (var note in Notes)
        {
            text.AppendFolded(note);
        }
    }

    private static string Counted(long evaluations) => $"{Number(evaluations, "N0")} evaluation{(evaluations == 1 ? "" : "s")}";
}
