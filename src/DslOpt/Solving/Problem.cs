using DslOpt.Evaluation;
using DslOpt.Modelling;

namespace DslOpt;

/// <summary>A <c>[Problem]</c> instance without its type. It can be solved any number of times.</summary>
public sealed class Problem
{
    internal Problem(IProblem design)
    {
        ArgumentNullException.ThrowIfNull(design);
        Snapshot = new Snapshot(design);
        Name = Snapshot.Declared.Name;
    }

    internal Problem(Snapshot snapshot, string name) => (Snapshot, Name) = (snapshot, name);

    /// <summary>The class's name, unless <see cref="Named"/> gave another.</summary>
    public string Name { get; }

    /// <summary>The number of variables, counting each element of an array.</summary>
    public int VariableCount => Snapshot.Declared.Variables.Sum(variable => variable.IsParameter ? 0 : variable.Length);

    internal Snapshot Snapshot { get; }

    internal IProblem Template => Snapshot.Template;

    internal Model Model => Snapshot.Model;

    /// <summary>The same problem under another name in reports.</summary>
    public Problem Named(string name)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        return new(Snapshot, name);
    }

    /// <inheritdoc cref="ProblemExtensions.Solve"/>
    public Result Solve(SolveOptions? options = null, CancellationToken cancellationToken = default) => CheckedRun.Of(
        this,
        options,
        (problem, own) => problem.SolveOnce(own, cancellationToken),
        (result, attempts) => result.After(attempts),
        cancellationToken);

    private Result SolveOnce(SolveOptions options, CancellationToken cancellationToken)
    {
        if (!Model.HasWeights)
        {
            throw new InvalidOperationException(
                $"{Name} has {Model.Objectives.Length} objectives. Give each a Weight to solve for their weighted sum, "
                    + "or a Priority of its own to meet them in order, or call SolvePareto for the trade-off between them.");
        }

        Result Search(SolveOptions own) =>
            Model.HasPriorities ? PriorityRun.Solve(this, own, cancellationToken) : SolveForCost(own, cancellationToken);

        return Model.HasResiduals ? FitRun.Around(this, options, Search, cancellationToken) : Search(options);
    }

    /// <inheritdoc cref="ProblemExtensions.SolveAsync"/>
    public Task<Result> SolveAsync(SolveOptions? options = null, CancellationToken cancellationToken = default) =>
        Task.Factory.StartNew(
            () => Solve(options, cancellationToken), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    /// <inheritdoc cref="ProblemExtensions.Check(IProblem)"/>
    public DesignReport Check() => Check(new SolveOptions());

    /// <inheritdoc cref="ProblemExtensions.Check(IProblem, SolveOptions)"/>
    public DesignReport Check(SolveOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        var measurement = new Measurement(Snapshot.DesignOf(Template));
        if (options.IsRobustFor(this))
        {
            return RobustCheck.Of(this, measurement.Design, options);
        }

        measurement.Readings.Comparisons = [];
        using var runner = new LocalRunner(Snapshot, options.EvaluationTimeout);
        runner.Run(measurement, CancellationToken.None);
        measurement.ThrowIfFailed();
        Snapshot.Align(measurement);
        return new DesignReport(this, DesignFacts.Of(Snapshot, measurement));
    }

    /// <summary>What the default solver would do, in words. Nothing is evaluated.</summary>
    internal string DescribePlan()
    {
        using var run = new SolveRun(this, new SolveOptions(), CancellationToken.None);
        var problem = new Local.LocalProblem(run.Search, Local.Method.ByStructure);
        return Automatic.Plan.Describe(Automatic.ModelFacts.Of(problem, new(problem, given: null), new(problem)));
    }

    /// <summary>Minimises the cost, which leaves out later goals. The options are timed.</summary>
    internal Result SolveForCost(SolveOptions options, CancellationToken cancellationToken) =>
        options.IsRobustFor(this) ? RobustRun.Solve(this, options, cancellationToken)
        : OpenRun.Suits(Model) ? OpenRun.Solve(this, options, cancellationToken)
        : SolveInBox(options, cancellationToken);

    /// <summary>One search, within the coordinates that the variables have now.</summary>
    internal Result SolveInBox(SolveOptions options, CancellationToken cancellationToken)
    {
        using var run = new SolveRun(this, options, cancellationToken);
        return run.Execute();
    }
}
