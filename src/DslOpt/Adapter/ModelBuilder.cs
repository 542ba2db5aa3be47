using System.Collections;
using System.ComponentModel;
using System.Globalization;
using DslOpt.Modelling;

namespace DslOpt.CompilerServices;

/// <summary>Receives a class's description from generated code.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class ModelBuilder
{
    /// <summary>The count of a collection that is null.</summary>
    public const int NullCount = -2;

    private readonly List<Axis> axes = [];
    private readonly List<VariableSpec> variables = [];
    private readonly List<Variation> variations = [];
    private readonly List<ObjectiveSpec> objectives = [];
    private readonly List<ConstraintSpec> constraints = [];
    private readonly Dictionary<object, (double[] Indices, string[] Names, RowOrder Order)> catalogues = new(
        ReferenceEqualityComparer.Instance);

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

    /// <summary>The part whose members are stated next, as in "Bars[3]", or null for the instance itself.</summary>
    public string? Owner { get; set; }

    /// <summary>A variable between bounds. An infinite bound leaves its side open.</summary>
    /// <param name="label">Its name, unit and description.</param>
    /// <param name="count">An array's length, or -1 for a single value.</param>
    /// <param name="min">One lower bound, or one per element.</param>
    /// <param name="max">One upper bound, or one per element.</param>
    /// <param name="type">The type of its numbers.</param>
    /// <param name="step">The grid's step, or 0.</param>
    /// <param name="scale">The scale of the search.</param>
    public void Range(Label label, int count, double[]? min, double[]? max, TypeCode type, double step, Scale scale)
    {
        var length = Declare(label, count);
        for (var i = 0; i < length; i++)
        {
            axes.Add(Axis.Between(variables[^1], i, BoundAt(min, i, "MinFrom"), BoundAt(max, i, "MaxFrom"), type, step, scale));
        }

        double BoundAt(double[]? bounds, int i, string setting) =>
            bounds is not null && (bounds.Length == 1 || bounds.Length == length)
                ? bounds[bounds.Length == 1 ? 0 : i]
                : throw new ArgumentException(
                    $"{setting} of {Owned(label).Name} gives {bounds?.Length ?? 0} bounds; it must give 1 or {length}, one per element.");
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

    /// <summary>A variable that takes one of the numbers in a member.</summary>
    public void ChoiceFrom(Label label, int count, double[] values)
    {
        RequireRows(label, count, values.Length);
        if (Array.FindIndex(values, value => !double.IsFinite(value)) is >= 0 and var bad)
        {
            throw Settings.Refusal($"Row {bad} of the catalogue of {Owned(label).Name}", values[bad], "finite");
        }

        Choice(label, count, [.. values.Distinct().Order()], null);
    }

    /// <summary>A variable that takes one row of a catalogue. Its slot holds the row's index.</summary>
    /// <param name="label">Its name, unit and description.</param>
    /// <param name="count">A collection's length, or -1 for a single row.</param>
    /// <param name="rows">The catalogue.</param>
    /// <param name="nameOf">What a row is called, if not by its <see cref="object.ToString"/>.</param>
    /// <param name="numbersOf">A row's numbers.</param>
    public void Rows<T>(Label label, int count, IEnumerable<T>? rows, Func<T, object?> nameOf, Func<T, double[]> numbersOf)
    {
        T[] all = [.. rows ?? []];
        RequireRows(label, count, all.Length);
        if (count == 0)
        {
            Declare(label, count);
            return;
        }

        if (!catalogues.TryGetValue(rows!, out var catalogue))
        {
            var names = Array.ConvertAll(all, row =>
                row is null ? "null" : Convert.ToString(nameOf(row) ?? row, CultureInfo.InvariantCulture) ?? "");
            var order = new RowOrder(names, Array.ConvertAll(all, row => row is null ? [] : numbersOf(row)));
            catalogue = catalogues[rows!] = ([.. Enumerable.Range(0, all.Length).Select(index => (double)index)], names, order);
        }

        var length = Declare(label, count);
        for (var i = 0; i < length; i++)
        {
            axes.Add(Axis.Among(variables[^1], i, catalogue.Indices, catalogue.Names, catalogue.Order));
        }
    }

    /// <summary>An array that holds each of 0 to <paramref name="count"/> − 1 once.</summary>
    public void Permutation(Label label, int count)
    {
        Declare(label, count, isPermutation: true);
        for (var i = 0; i < count; i++)
        {
            axes.Add(Axis.Between(variables[^1], i, 0, count - 1, TypeCode.Int32, 0, Scale.Linear));
        }
    }

    /// <summary>Names the elements of the last variable after their places in a grid or in nested collections.</summary>
    public void Shape(IEnumerable collection, int depth) =>
        variables[^1].Label.Indices = new(() => [.. Elements.IndicesOf(collection, depth)]);

    /// <summary>The last variable is a parameter, which the solver does not choose.</summary>
    public void AsParameter() => variables[^1].IsParameter = true;

    /// <summary>The last variable comes from an experiment.</summary>
    public void AsMeasured(bool holdsNaN) =>
        (variables[^1].IsParameter, variables[^1].IsMeasured, variables[^1].HoldsNaN) = (true, true, holdsNaN);

    /// <summary>Gives each element of the last variable a scatter or, without a distribution, a tolerance.</summary>
    public void Vary(double size, bool isPercent, Distribution? distribution)
    {
        for (var slot = axes.Count - variables[^1].Length; slot < axes.Count && size > 0; slot++)
        {
            if (distribution == Distribution.LogNormal && axes[slot].Min <= 0)
            {
                throw new ArgumentException(
                    $"{axes[slot].Name} has a log-normal scatter, so it must be above 0, but it can be {Settings.Show(axes[slot].Min)}. "
                    + "Raise it, or use Distribution.Normal.");
            }

            variations.Add(new(slot, isPercent ? size / 100 : size, isPercent, distribution));
        }

        Settings.Require("The number of values with a tolerance or scatter", variations.Count, 0, Limits.Variations);
    }

    /// <summary>In place of an objective: any feasible design will do. Its reading is 0.</summary>
    public void NoObjective() =>
        objectives.Add(new(new("Feasibility", null, null), Goal.Minimize, double.NaN, IsFormula: false) { IsStandIn = true });

    /// <summary>An objective. Its weight is NaN if none was given.</summary>
    public void Objective(Label label, Goal goal, double weight, bool isFormula) => objectives.Add(new(label, goal, weight, isFormula));

    /// <summary>The last objective is the sum of the losses of residuals, which are in the unit of its label.</summary>
    public void AsResiduals(Loss loss, double scale)
    {
        var label = objectives[^1].Label;
        var squared = label.Unit is not { Length: > 0 } unit ? null : unit.All(char.IsLetter) ? $"{unit}²" : $"({unit})²";
        objectives[^1] = objectives[^1] with
        {
            Label = new(label.Name, squared, label.Description),
            Loss = new(loss, scale),
            ResidualUnit = label.Unit,
        };
    }

    /// <summary>The last objective's place among goals that are met in order.</summary>
    public void WithPriority(int priority) => objectives[^1] = objectives[^1] with { Priority = priority };

    /// <summary>A <see cref="bool"/> constraint that reads as <paramref name="parts"/> margins, all of which must hold.</summary>
    public void Rule(Label label, int parts, bool isFormula) =>
        constraints.Add(new(Owned(label), isFormula) { IsRule = true, Parts = parts, Limits = [new(1, 0, 0)] });

    /// <summary>A sequence of <see cref="bool"/>, with one margin for each.</summary>
    public void Rules(Label label) =>
        constraints.Add(new(Owned(label), IsFormula: false) { IsRule = true, IsArray = true, Limits = [new(1, 0, 0)] });

    /// <summary>The last <see cref="bool"/> constraint reads only as true or false, unless it can be recorded.</summary>
    public void WithoutMargin() => constraints[^1] = constraints[^1] with { LacksMargin = true };

    /// <summary>The rows of the last constraint member have names.</summary>
    public void WithRowNames()
    {
        var first = constraints.FindLastIndex(constraint => constraint.Label.Element <= 0);
        constraints[first..].ForEach(constraint => constraint.Label.HasRowNames = true);
    }

    /// <summary>The last constraint reads as its excess over a limit that varies.</summary>
    public void AsExcess() => constraints[^1] = constraints[^1] with { IsExcess = true };

    /// <summary>A numeric constraint whose limits come from members. A side without a limit is null.</summary>
    /// <param name="label">Its name, unit and description.</param>
    /// <param name="isArray">Whether it is a sequence.</param>
    /// <param name="isPerElement">Whether a collection gives the limits. The readings then come without their number.</param>
    /// <param name="atLeast">One lower limit, or one per element.</param>
    /// <param name="atMost">One upper limit, or one per element.</param>
    /// <param name="tolerance">As for <see cref="Limit"/>.</param>
    public void LimitFrom(Label label, bool isArray, bool isPerElement, double[]? atLeast, double[]? atMost, double tolerance)
    {
        if (atLeast is [] || atMost is [])
        {
            Limit(label, count: 0, double.NaN, atMost: 0, tolerance: 0, isFormula: false);
            return;
        }

        var count = Math.Max(atLeast?.Length ?? 0, atMost?.Length ?? 0);
        Settings.Require($"The number of limits of {Owned(label).Name}", count, 1, Limits.Constraints);
        for (var i = 0; i < count; i++)
        {
            var own = new Label(label.Name, label.Unit, label.Description) { Element = isPerElement ? i : -1 };
            var (least, most) = (LimitAt(atLeast, i, double.NegativeInfinity), LimitAt(atMost, i, double.PositiveInfinity));
            if (!(least <= most) || least == double.PositiveInfinity || most == double.NegativeInfinity)
            {
                throw new ArgumentException(
                    $"{Owned(own).Name} must be at least {Settings.Show(least)} and at most {Settings.Show(most)}, which no value is.");
            }

            // An infinite limit is none, and a reading needs one.
            most = double.IsInfinity(least) ? Math.Min(most, double.MaxValue) : most;
            Limit(own, isArray && !isPerElement ? 0 : -1, OrNone(least), OrNone(most), tolerance, isFormula: false);
            constraints[^1] = constraints[^1] with { HasLimitsFromMembers = true };
        }

        double LimitAt(double[]? limits, int i, double absent) =>
            limits is null ? absent
            : limits.Length == 1 || limits.Length == count ? limits[Math.Min(i, limits.Length - 1)]
            : throw new ArgumentException(
                $"{Owned(label).Name} has {atLeast?.Length} lower limits and {atMost?.Length} upper ones; give as many of each.");

        static double OrNone(double limit) => double.IsInfinity(limit) ? double.NaN : limit;
    }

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
        constraints.Add(new(Owned(label), isFormula)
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
        Variations = [.. variations.OrderBy(variation => variation.Slot)],
    };

    private Label Owned(Label label) =>
        Owner is null ? label : new($"{Owner}.{label.MemberName}", label.Unit, label.Description) { Element = label.Element };

    private void RequireRows(Label label, int variables, int rows)
    {
        if (rows == 0 && variables != 0)
        {
            throw new ArgumentException($"The catalogue of {Owned(label).Name} is null or empty. Fill it before solving.");
        }
    }

    private int Declare(Label label, int count, bool isPermutation = false)
    {
        label = Owned(label);
        if (count == NullCount)
        {
            throw new ArgumentException(
                $"The array variable {label.Name} is null. Give it Count, or an array of the length to solve for.");
        }

        var length = count < 0 ? 1 : count;
        Settings.Require("The number of variables", (long)axes.Count + length, 0, Limits.Variables);
        variables.Add(new(label, IsArray: count >= 0, length) { IsPermutation = isPermutation });
        return length;
    }
}
