using DslOpt.CompilerServices;
using DslOpt.Evaluation;
using DslOpt.Graphs;
using DslOpt.Modelling;

namespace DslOpt.Explaining;

/// <summary>Sentences about a model or its best design that may make the answer wrong, each with its cure.</summary>
internal static class Cautions
{
    /// <summary>So many designs with one objective are no coincidence.</summary>
    private const int EnoughEqualCosts = 10;

    private const int NamesShown = 3;

    /// <summary>
    /// The bools that tell a solver nothing about where to go, or null if there are none or no real variable needs to know.
    /// </summary>
    public static string? AboutFlags(Model model)
    {
        var flags = Array.FindAll(model.Constraints, constraint => constraint is { LacksMargin: true, IsFormula: false });
        if (flags.Length == 0 || Array.TrueForAll(model.Axes, axis => axis.IsDiscrete))
        {
            return null;
        }

        var names = string.Join(", ", flags.Take(NamesShown).Select(flag => flag.Label.Name))
            + (flags.Length > NamesShown ? " and others" : "");
        return $"The solver sees only true or false of {names}, so it cannot follow that limit and may stop short of it. "
            + "Return the number with AtLeast or AtMost, or write the comparison in the constraint itself.";
    }

    public static IEnumerable<string> AboutRun(Snapshot snapshot, Ledger ledger)
    {
        var (model, best) = (snapshot.Model, ledger.Best.Measurement);
        if (!best.HasReadings)
        {
            return [];
        }

        string?[] cautions =
        [
            AboutConstantObjective(snapshot, ledger),
            AboutFlags(model),
            AboutChangingLength(model, ledger.Best),
            AboutOpenEnd(model, best.Design),
            AboutOverflow(snapshot, best.Design),
        ];
        return cautions.OfType<string>();
    }

    /// <summary>What more effort could buy, judged by a bound on the objective or else by what the last effort did.</summary>
    public static string AboutEffort(Model model, Ledger ledger, double? bound)
    {
        var best = ledger.Best;
        var halfway = best.History.FindLast(step => step.Evaluations <= ledger.Evaluations / 2);
        var gain = model.SwapSign(halfway.Objective - best.Objective);
        var room = Math.Abs(best.Objective - (bound ?? double.PositiveInfinity));
        var outlook = !best.Outcome.IsFeasible ? "Nothing feasible was found, and more effort may find something"
            : room < gain ? $"More can gain no more than {NumberText.Change(room, best.Objective)}"
            : halfway.Evaluations == 0 || !halfway.IsFeasible ? "Its last half found the first feasible design, so more will likely gain"
            : gain > 0 ? $"Its last half gained {NumberText.Change(gain, best.Objective)}, and twice the effort may gain that again"
            : "Its last half gained nothing, so more is unlikely to gain much";
        return $"Stopped at the default effort for a model of this size. {outlook}. Set MaxEvaluations to search for longer.";
    }

    private static string? AboutConstantObjective(Snapshot snapshot, Ledger ledger)
    {
        var model = snapshot.Model;
        var neverVaried = model.IsAllFormulas
            ? model.IsRecorded && Array.TrueForAll(snapshot.Recorded!.Objectives, node => snapshot.Recorded.Graph.IsConstant(node, out _))
            : ledger.EqualCosts >= EnoughEqualCosts;
        return neverVaried && model.HasObjective && model.FreeSlots.Length > 0
            ? $"{model.Objectives[0].Label.Name} had the same value in every evaluation, so this design is not optimised. "
                + "Look for a cache that is never cleared, or for code that reads another instance than its own."
            : null;
    }

    private static string? AboutChangingLength(Model model, Incumbent best)
    {
        var mayChange = Array.Exists(model.Constraints, constraint => constraint.IsArray);
        foreach (var other in mayChange ? best.EarlyReadings : [])
        {
            var theirs = new ConstraintWalk(model, other);
            for (var ours = new ConstraintWalk(model, best.Measurement.Readings.Values); ours.MoveNext() && theirs.MoveNext();)
            {
                if (ours.Readings.Length != theirs.Readings.Length)
                {
                    return $"The length of {ours.Constraint.Label.Name} changes with the design, so the solver cannot follow its limits. "
                        + "Give it every element, with a value that holds where one does not apply.";
                }
            }
        }

        return null;
    }

    public static string? AboutOpenEnd(Model model, double[] design)
    {
        foreach (var coordinate in model.OpenCoordinates)
        {
            if (model.AxisOf(coordinate).IsAtOpenEnd(design[model.FreeSlots[coordinate]]))
            {
                return $"{model.AxisOf(coordinate).Name} ran very far along its open side, so the problem may have no best design. "
                    + "Look for a missing constraint.";
            }
        }

        return null;
    }

    private static string? AboutOverflow(Snapshot snapshot, double[] design)
    {
        var model = snapshot.Model;
        if (model.Has(ModelTraits.Noisy) || (snapshot.IsCompiled && IsPlainlyExact(snapshot, design))
            || snapshot.Recorded is not { } recorded)
        {
            return null;
        }

        var nodes = recorded.Graph.Nodes;
        if (!Array.Exists(nodes, node => node.Op == Op.Wrap))
        {
            return null;
        }

        var values = new double[nodes.Length];
        recorded.Graph.Evaluate(design, values);
        var wrapped = new bool[nodes.Length];
        for (var i = recorded.Graph.Inputs; i < nodes.Length; i++)
        {
            var node = nodes[i];
            wrapped[i] = node.Op switch
            {
                Op.Constant or Op.Block => false,
                Op.Select or Op.Lookup =>
                    wrapped[node.A] || (recorded.Graph.Chosen(node, values) is >= 0 and var chosen && wrapped[chosen]),
                _ => wrapped[node.A] || (node.B >= 0 && wrapped[node.B]) || (node.Op == Op.Wrap && values[i] != values[node.A]),
            };
        }

        var names = model.Objectives.Where((_, k) => recorded.Objectives[k] >= 0 && wrapped[recorded.Objectives[k]])
            .Select(objective => objective.Label)
            .Concat(recorded.Rows.Where(row => wrapped[row.Value]).Select(row => model.Constraints[row.Constraint].Label));
        return names.FirstOrDefault() is { } label
            ? $"The int arithmetic of {label.Name} overflows at this design, so its value is wrong. Compute it in double or long, "
                + "or narrow the bounds."
            : null;
    }

    /// <summary>Compiled formulas hand back a design at which an int overflows, so any other needs no graph.</summary>
    private static bool IsPlainlyExact(Snapshot snapshot, double[] design) =>
        snapshot.Template.Trace(Array.ConvertAll(design, value => (Traced)value), new Traced[snapshot.Model.FormulaReadings]);
}
