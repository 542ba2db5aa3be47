using DslOpt.CompilerServices;
using DslOpt.Evaluation;
using DslOpt.Modelling;

namespace DslOpt;

/// <summary>A <c>[Problem]</c> instance without its type. It can be solved any number of times.</summary>
public sealed class Problem
{
    internal Problem(IProblem design)
    {
        ArgumentNullException.ThrowIfNull(design);
        Template = StateCopier.CopyOf(design);
        Model = Model.Of(Template);
        Name = Model.Name;
    }

    private Problem(Problem problem, string name) => (Template, Model, Name) = (problem.Template, problem.Model, name);

    /// <summary>The class's name, unless <see cref="Named"/> gave another.</summary>
    public string Name { get; }

    /// <summary>The number of variables, counting each element of an array.</summary>
    public int VariableCount => Model.Axes.Length;

    /// <summary>Copied for every use and never changed.</summary>
    internal IProblem Template { get; }

    internal Model Model { get; }

    /// <summary>The same problem under another name in reports.</summary>
    public Problem Named(string name)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        return new(this, name);
    }

    /// <inheritdoc cref="ProblemExtensions.Solve"/>
    public Result Solve(SolveOptions? options = null, CancellationToken cancellationToken = default)
    {
        options ??= new SolveOptions();
        if (!Model.HasWeights)
        {
            throw new InvalidOperationException(
                $"{Name} has {Model.Objectives.Length} objectives. Give each a Weight to solve for their weighted sum, or call SolvePareto for the trade-off between them.");
        }

        using var run = new SolveRun(this, options, cancellationToken);
        return run.Execute();
    }

    /// <inheritdoc cref="ProblemExtensions.SolveAsync"/>
    public Task<Result> SolveAsync(SolveOptions? options = null, CancellationToken cancellationToken = default) =>
        Task.Factory.StartNew(() => Solve(options, cancellationToken), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    /// <inheritdoc cref="ProblemExtensions.Check"/>
    public DesignReport Check()
    {
        var measurement = new Measurement(Model.DesignOf(Template));
        using var runner = new LocalRunner(this, timeout: null);
        runner.Run(measurement, CancellationToken.None);
        measurement.ThrowIfFailed();
        return new DesignReport(this, measurement.Design, measurement.Readings.Values, sensitivity: null);
    }

    /// <summary>A fresh instance with its variables set.</summary>
    internal IProblem Instantiate(ReadOnlySpan<double> design)
    {
        var instance = StateCopier.CopyOf(Template);
        instance.Write(design);
        return instance;
    }

    /// <summary>The code and the parameter values that evaluations depend on.</summary>
    internal IdentityBuilder Identify()
    {
        var identity = new IdentityBuilder();
        Template.Identify(identity);
        return identity;
    }
}
