using System.Collections;
using System.Text.Json.Serialization;
using DslOpt.Evaluation;
using DslOpt.Pareto;

namespace DslOpt;

/// <summary>
/// Feasible designs of which none is better than another in every objective, best first in the first one. Prints as a table.
/// </summary>
public class ParetoResult
{
    private readonly Facts facts;

    internal ParetoResult(
        Problem problem,
        RunFacts run,
        List<Candidate> front,
        Candidate? leastViolating,
        Converter<Candidate, DesignReport> report)
    {
        var designs = front.ConvertAll(candidate => new Lazy<IProblem>(() => candidate.Instance ?? Fill(problem, run.Options, candidate)));
        var closest = front.Count == 0 && leastViolating is not null ? report(leastViolating) : null;
        int? knee = front.Count > 0 ? Frame.KneeOf(front) : null;
        facts = new(problem, run, front.ConvertAll(report), designs, knee, closest);
    }

    private protected ParetoResult(ParetoResult result) => facts = result.facts;

    private ParetoResult(Facts facts) => this.facts = facts;

    /// <summary>The same with what earlier attempts spent and found out.</summary>
    internal ParetoResult After(Func<RunFacts, RunFacts> attempts) => new(facts with { Run = attempts(facts.Run) });

    /// <summary>The problem that the designs belong to.</summary>
    public Problem Problem => facts.Problem;

    /// <summary>
    /// Copies of the instance with the variables set and the simulation's outputs; none if nothing feasible was found. A design whose
    /// values came from a journal, a worker or an earlier evaluation is simulated here when it is first read.
    /// </summary>
    [JsonIgnore]
    public IReadOnlyList<IProblem> Designs => DesignsAs<IProblem>();

    /// <summary>The variables, objectives and margins of each of <see cref="Designs"/>. Reading them runs nothing.</summary>
    public IReadOnlyList<DesignReport> Points => facts.Points;

    /// <summary>
    /// The place of the design where the front bulges most, with each objective scaled to its range. If it does not bulge, that
    /// of the design whose worst scaled objective is best. Null if there is no design.
    /// </summary>
    public int? KneeIndex => facts.Knee;

    /// <summary>The design at <see cref="KneeIndex"/>.</summary>
    [JsonIgnore]
    public IProblem? Knee => KneeIndex is { } index ? Designs[index] : null;

    /// <summary>Whether any feasible design was found, and the knee gave the same values when it was evaluated again.</summary>
    public bool IsFeasible => Points.Count > 0 && Run.IsConfirmed;

    /// <summary>Whether each design is proved to be on the true front. <see cref="Notes"/> say if that has other points.</summary>
    public bool IsProved => Run.IsFrontProved;

    /// <summary>If nothing feasible was found, the design that came closest, with what it violates; else null.</summary>
    public DesignReport? LeastViolating => facts.LeastViolating;

    /// <inheritdoc cref="Result.Algorithm"/>
    public Algorithm Algorithm => Run.Algorithm;

    /// <inheritdoc cref="Result.Seed"/>
    public int Seed => Run.Seed;

    /// <inheritdoc cref="Result.StopReason"/>
    public StopReason StopReason => Run.StopReason;

    /// <inheritdoc cref="Result.Evaluations"/>
    public long Evaluations => Run.Evaluations;

    /// <inheritdoc cref="Result.Gradients"/>
    public long Gradients => Run.Gradients;

    /// <inheritdoc cref="Result.NonFiniteEvaluations"/>
    public long NonFiniteEvaluations => Run.NonFiniteEvaluations;

    /// <inheritdoc cref="Result.FailedEvaluations"/>
    public long FailedEvaluations => Run.FailedEvaluations;

    /// <inheritdoc cref="Result.FailureCauses"/>
    public IReadOnlyList<string> FailureCauses => Run.FailureCauses;

    /// <inheritdoc cref="Result.Elapsed"/>
    public TimeSpan Elapsed => Run.Elapsed;

    /// <summary>What else a reader should know, such as that the objectives do not conflict.</summary>
    public IReadOnlyList<string> Notes => Run.Notes;

    internal RunFacts Run => facts.Run;

    /// <summary>
    /// The volume between the front and a point that is worse in every objective, given in the objectives' own units and signs.
    /// </summary>
    /// <inheritdoc cref="FrontQuality.Hypervolume" path="/exception"/>
    public double Hypervolume(IReadOnlyList<double> reference) =>
        FrontQuality.Hypervolume(Values().Select(Minimised), Minimised(reference));

    /// <inheritdoc cref="Hypervolume(IReadOnlyList{double})"/>
    public double Hypervolume(params double[] reference) => Hypervolume((IReadOnlyList<double>)reference);

    /// <summary>The mean distance from each point of a known front to the nearest design, in the objectives' own units and signs.</summary>
    /// <inheritdoc cref="FrontQuality.Igd" path="/exception"/>
    public double Igd(IEnumerable<IReadOnlyList<double>> knownFront) => FrontQuality.Igd(Values(), knownFront);

    /// <summary>
    /// Writes a row per design: its objectives and variables with all their digits, in any culture the same, and whether it is the knee.
    /// </summary>
    public void WriteCsv(TextWriter writer)
    {
        ArgumentNullException.ThrowIfNull(writer);
        FrontText.WriteCsv(this, writer);
    }

    /// <summary>As <see cref="WriteCsv(TextWriter)"/>, to a UTF-8 file.</summary>
    /// <exception cref="IOException">The file exists and is no CSV table, or cannot be written.</exception>
    public void WriteCsv(string path)
    {
        Exporting.FileKind.Table.RequireAt(path);
        using var writer = new StreamWriter(path);
        WriteCsv(writer);
    }

    /// <inheritdoc/>
    public override string ToString() => FrontText.Of(this);

    internal EvaluationException AttachTo(EvaluationException exception)
    {
        exception.Data[nameof(ParetoExtensions.FrontSoFar)] = this;
        return exception;
    }

    private protected IReadOnlyList<T> DesignsAs<T>() => new DesignList<T>(facts.Designs);

    private static IProblem Fill(Problem problem, SolveOptions options, Candidate candidate)
    {
        var again = new Measurement([.. candidate.Design]) { NoiseKey = candidate.NoiseKey };
        if (!problem.Snapshot.Declared.Has(CompilerServices.ModelTraits.Simulated))
        {
            return problem.Snapshot.Instantiate(again.Design);
        }

        using var runner = new LocalRunner(problem.Snapshot, options.EvaluationTimeout);
        runner.Run(again, CancellationToken.None);
        return again.Failure is null ? runner.Instance : throw SolveRun.Explain(problem, again, null);
    }

    private IEnumerable<IReadOnlyList<double>> Values() =>
        Points.Select(point => point.Objectives.Select(objective => objective.Value).ToArray());

    private double[] Minimised(IReadOnlyList<double> values)
    {
        var objectives = Problem.Model.Objectives;
        return values.Count == objectives.Length
            ? [.. values.Select((value, k) => objectives[k].Sign * value)]
            : throw new ArgumentException(
                $"The reference point has {values.Count} values; it must have {objectives.Length}, one per objective.");
    }

    private sealed record Facts(
        Problem Problem, RunFacts Run, List<DesignReport> Points, List<Lazy<IProblem>> Designs, int? Knee, DesignReport? LeastViolating);

    private sealed class DesignList<T>(List<Lazy<IProblem>> designs) : IReadOnlyList<T>
    {
        public int Count => designs.Count;

        public T this[int index] => (T)designs[index].Value;

        public IEnumerator<T> GetEnumerator() => designs.Select(design => (T)design.Value).GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }
}

/// <inheritdoc/>
/// <typeparam name="T">The problem's class.</typeparam>
public sealed class ParetoResult<T> : ParetoResult
    where T : class, IProblem
{
    internal ParetoResult(ParetoResult result)
        : base(result)
    {
    }

    /// <inheritdoc cref="ParetoResult.Designs"/>
    [JsonIgnore]
    public new IReadOnlyList<T> Designs => DesignsAs<T>();

    /// <inheritdoc cref="ParetoResult.Knee"/>
    [JsonIgnore]
    public new T? Knee => (T?)base.Knee;
}
