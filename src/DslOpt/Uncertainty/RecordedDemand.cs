using DslOpt.CompilerServices;
using DslOpt.Graphs;
using DslOpt.Modelling;

namespace DslOpt.Uncertainty;

/// <summary>
/// A demand on formulas. It keeps only the part of the graph that its row needs, so its cost does not grow with the model.
/// </summary>
internal sealed class RecordedDemand : Demand
{
    /// <summary>For the slope of an offset along its coordinate, which is smooth and of the size 1.</summary>
    private const double Step = 1e-5;

    private readonly Row row;
    private readonly Adjoints adjoints;

    private RecordedDemand(Line line, Limit limit, Row row)
        : base(line, limit, row.Inputs)
    {
        this.row = row;
        adjoints = new Adjoints(row.Graph);
    }

    public static List<Demand> Of(UncertainModel model)
    {
        var demands = new List<Demand>();
        var bySlot = model.Variations.ToLookup(variation => variation.Slot);
        Variation[] InputsOf(int node) => [.. model.Splicer.Cone(node).TakeWhile(IsSlot).SelectMany(slot => bySlot[slot])];
        bool IsSlot(int node) => node < model.Recorded!.Graph.Inputs;

        // Where the class may throw at some actual values, every limit fails there.
        var fault = InputsOf(model.Recorded!.Fault).Length > 0 ? model.Recorded.Fault : -1;
        foreach (var recorded in model.Recorded.Rows)
        {
            Interruption.Poll();
            var line = model.LineOf(recorded);
            var inputs = InputsOf(recorded.Value);
            if (line.Spec.IsExact && inputs.Length > 0)
            {
                throw CannotBeEqual(line, model.NameOf(inputs[0]));
            }

            if (line.Spec is { IsExact: false, KeepsGoal: false } && (inputs.Length > 0 || fault >= 0))
            {
                var row = Extract(model.Splicer, recorded, fault, IsSlot, bySlot);
                demands.AddRange(recorded.Limits.Select(limit => new RecordedDemand(line, limit, row)));
            }
        }

        return demands;
    }

    public override double Margin(double[] design, double[] point)
    {
        MoveTo(design, point);
        var value = adjoints.Values[row.Value];
        return row.Holds < 0 ? Limit.Margin(value) : Verdict.Settle(adjoints.Values[row.Holds] != 0, value);
    }

    public override double[] Slopes(double[] design, double[] point, double margin)
    {
        MoveTo(design, point);
        var alongSlots = new double[row.Slots.Length];
        adjoints.Seed(row.Value, Limit.Sign);
        adjoints.TakeGradient(alongSlots);
        var slopes = new double[point.Length];
        for (var k = 0; k < slopes.Length; k++)
        {
            var nominal = design[Inputs[k].Slot];
            var stretch = (Inputs[k].Offset(nominal, point[k] + Step) - Inputs[k].Offset(nominal, point[k] - Step)) / (2 * Step);
            slopes[k] = alongSlots[row.PlaceOf(Inputs[k])] * stretch;
        }

        return slopes;
    }

    /// <summary>Builds the reading in another graph.</summary>
    /// <param name="target">That graph.</param>
    /// <param name="nominalOf">The node of a slot's nominal value.</param>
    /// <param name="offsetOf">The node of an input's offset, by its number and the nominal value's node.</param>
    public int Build(GraphBuilder target, Func<int, int> nominalOf, Func<int, int, int> offsetOf)
    {
        var actual = Array.ConvertAll(row.Slots, slot => nominalOf(slot));
        for (var k = 0; k < Inputs.Length; k++)
        {
            var place = row.PlaceOf(Inputs[k]);
            actual[place] = target.Add(actual[place], offsetOf(k, nominalOf(Inputs[k].Slot)));
        }

        var splicer = new Splicer(row.Graph);
        splicer.Copy(splicer.Cone(row.Value), target, place => actual[place]);
        return splicer.CopyOf(row.Value);
    }

    private static Row Extract(Splicer splicer, RecordedRow row, int fault, Func<int, bool> isSlot, ILookup<int, Variation> bySlot)
    {
        var cone = splicer.Cone(row.Value, row.Holds, fault);
        int[] slots = [.. cone.TakeWhile(isSlot)];
        var builder = new GraphBuilder(slots.Length);
        splicer.Copy(cone, builder, slot => Array.BinarySearch(slots, slot));
        var throws = fault < 0 ? builder.False : splicer.CopyOf(fault);
        int[] roots =
        [
            builder.Select(throws, builder.Constant(double.NaN), splicer.CopyOf(row.Value)),
            row.Holds < 0 ? -1 : builder.And(builder.Not(throws), splicer.CopyOf(row.Holds)),
        ];
        var graph = builder.Build(roots);
        return new(graph, roots[0], roots[1], slots, [.. slots.SelectMany(slot => bySlot[slot])]);
    }

    private void MoveTo(double[] design, double[] point)
    {
        var actual = Array.ConvertAll(row.Slots, slot => design[slot]);
        for (var k = 0; k < Inputs.Length; k++)
        {
            actual[row.PlaceOf(Inputs[k])] += Inputs[k].Offset(design[Inputs[k].Slot], point[k]);
        }

        adjoints.MoveTo(actual);
    }

    /// <summary>A reading as a graph whose inputs are the actual values of some slots, in ascending order.</summary>
    private sealed record Row(Graph Graph, int Value, int Holds, int[] Slots, Variation[] Inputs)
    {
        public int PlaceOf(Variation input) => Array.BinarySearch(Slots, input.Slot);
    }
}
