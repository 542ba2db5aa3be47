using System.ComponentModel;
using DslOpt.Modelling;

namespace DslOpt.CompilerServices;

/// <summary>Receives a class's description from generated code.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class ModelBuilder
{
    private readonly List<Axis> axes = [];
    private readonly List<VariableSpec> variables = [];
    private readonly List<ObjectiveSpec> objectives = [];
    private readonly List<ConstraintSpec> constraints = [];

    internal ModelBuilder()
    {
    }

    /// <summary>The class's name.</summary>
    public string Name { get; set; } = "";

    /// <summary>The class's XML summary.</summary>
    public string? Description { get; set; }

    /// <summary>What the runtime must know of the class as a whole.</summary>
    public ModelTraits Traits { get; set; }

    /// <summary>Why the class cannot be evaluated on several threads, or null if it can.</summary>
    public string? SharedState { get; set; }

    /// <summary>A variable between bounds.</summary>
    /// <param name="label">Its name, unit and description.</param>
    /// <param name="count">An array's length, or -1 for a single value.</param>
    /// <param name="min">One lower bound, or one per element.</param>
    /// <param name="max">One upper bound, or one per element.</param>
    /// <param name="isInteger">Whether its type is <see cref="int"/>.</param>
    /// <param name="step">The grid's step, or 0.</param>
    /// <param name="scale">The scale of the search.</param>
    public void Range(Label label, int count, double[]? min, double[]? max, bool isInteger, double step, Scale scale)
    {
        var length = Declare(label, count);
        for (var i = 0; i < length; i++)
        {
            axes.Add(Axis.Between(variables[^1], i, BoundAt(min, i, "MinFrom"), BoundAt(max, i, "MaxFrom"), isInteger, step, scale));
        }

        double BoundAt(double[]? bounds, int i, string setting) =>
            bounds is not null && (bounds.Length == 1 || bounds.Length == length)
                ? bounds[bounds.Length == 1 ? 0 : i]
                : throw new ArgumentException($"{setting} of {label.Name} gives {bounds?.Length ?? 0} bounds; it must give 1 or {length}, one per element.");
    }

    /// <summary>A variable that takes one of <paramref name="values"/>. With <paramref name="names"/> they have no order.</summary>
    public void Choice(Label label, int count, double[] values, string[]? names)
    {
        var length = Declare(label, count);
        for (var i = 0; i < length; i++)
        {
            axes.Add(Axis.Among(variables[^1], i, values, names));
        }
    }

    /// <summary>An objective. Its weight is NaN if none was given.</summary>
    public void Objective(Label label, Goal goal, double weight, bool isFormula) => objectives.Add(new(label, goal, weight, isFormula));

    /// <summary>A <see cref="bool"/> constraint that reads as <paramref name="parts"/> margins, all of which must hold.</summary>
    public void Rule(Label label, int parts, bool isFormula) =>
        constraints.Add(new(label, isFormula) { IsRule = true, Parts = parts, Limits = [new(1, 0, 0)] });

    /// <summary>A numeric constraint. An absent limit is NaN.</summary>
    /// <param name="label">Its name, unit and description.</param>
    /// <param name="count">-1 for a single value, else an array's length, or 0 if that is known only from an evaluation.</param>
    /// <param name="atLeast">The lower limit.</param>
    /// <param name="atMost">The upper limit.</param>
    /// <param name="tolerance">How far the limits may be passed. NaN, with equal limits, asks for equality itself.</param>
    /// <param name="isFormula">Whether the formula path covers it.</param>
    public void Limit(Label label, int count, double atLeast, double atMost, double tolerance, bool isFormula)
    {
        var lower = double.IsNaN(tolerance) ? Modelling.Limit.Exactly(1, atLeast) : new(1, atLeast, tolerance);
        var upper = double.IsNaN(tolerance) ? Modelling.Limit.Exactly(-1, atMost) : new(-1, atMost, tolerance);
        constraints.Add(new(label, isFormula)
        {
            IsArray = count >= 0,
            Parts = count >= 0 ? count : 1,
            Limits = double.IsNaN(atLeast) ? [upper] : double.IsNaN(atMost) ? [lower] : [lower, upper],
        });
    }

    internal Model Build() => new(Traits, [.. variables], [.. axes], [.. objectives], [.. constraints])
    {
        Name = Name,
        Description = Description,
        SharedState = SharedState,
    };

    private int Declare(Label label, int count)
    {
        if (count == 0)
        {
            throw new ArgumentException($"The array variable {label.Name} is null or empty. Give it Count, or an array of the length to solve for.");
        }

        var length = count < 0 ? 1 : count;
        Settings.Require("The number of variables", (long)axes.Count + length, 1, Limits.Variables);
        variables.Add(new(label, IsArray: count > 0, length));
        return length;
    }
}
