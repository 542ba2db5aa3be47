using DslOpt.Graphs;

namespace DslOpt.Reformulating;

// Comparisons and logic. A truth that must have a value under some conditions becomes rows that bind only under them.
internal sealed partial class Translator
{
    /// <summary>A switch that is on only where the truth holds, or off only where it fails, or both.</summary>
    private Affine Truth(int number)
    {
        if (grain[number] is { IsTrue: true } or { IsFalse: true })
        {
            return grain[number].IsTrue ? Affine.One : Affine.Zero;
        }

        if (IsOnNaN(number))
        {
            return AsItIs(number);
        }

        var isOn = algebra.AddSwitch(starts[number] != 0);
        if (pushes[number].HasFlag(Push.Up))
        {
            WriteOut(number, holds: true, [isOn]);
        }

        if (pushes[number].HasFlag(Push.Down))
        {
            WriteOut(number, holds: false, [!isOn]);
        }

        return isOn;
    }

    /// <summary>A row would rule out the designs at which a side is not finite, though the test only fails there.</summary>
    private bool IsOnNaN(int truth) =>
        graph.Nodes[truth] is { Op: Op.Less or Op.LessOrEqual or Op.Equal } test
        && !(grain.IsAlwaysFinite(test.A) && grain.IsAlwaysFinite(test.B));

    private Affine Literal(int truth, bool holds) => holds ? Switch(truth) : !Switch(truth);

    private void Require(int truth, bool holds, Affine[] conditions)
    {
        var isOwn = (conditions.Length == 0 && !IsTabulated(truth)) || MayOpen(truth);
        if (isOwn && graph.Nodes[truth].IsTruth && !IsOnNaN(truth))
        {
            WriteOut(truth, holds, conditions);
        }
        else
        {
            algebra.KeepBelowZero(Literal(truth, !holds), conditions);
        }
    }

    private void WriteOut(int truth, bool holds, Affine[] conditions)
    {
        var node = graph.Nodes[truth];
        if (holds ? grain[truth].IsTrue : grain[truth].IsFalse)
        {
            return;
        }

        if (tabulator.HasCases(truth))
        {
            WriteClauses(truth, holds, conditions);
        }
        else if (tabulator.ComparesLevels(truth))
        {
            WriteAllowedPairs(truth, holds, conditions);
        }
        else if (demands.OfComparison(algebra.Member, node, holds) is { } comparison)
        {
            WriteRow(comparison, conditions);
        }
        else if (node.Op == Op.Equal)
        {
            var isLess = algebra.AddSwitch(starts[node.A] < starts[node.B]);
            WriteRow(demands.Strictly(algebra.Member, node.A, node.B), [.. conditions, isLess]);
            WriteRow(demands.Strictly(algebra.Member, node.B, node.A), [.. conditions, !isLess]);
        }
        else if (node.Op == Op.Not || node.Op == (holds ? Op.And : Op.Or))
        {
            foreach (var part in Demands.PartsOf(graph, truth, holds, MayOpen).ToList())
            {
                Require(part.Truth, part.Holds, conditions);
            }
        }
        else
        {
            WriteAlternatives([.. Demands.PartsOf(graph, truth, !holds, MayOpen)], conditions);
        }
    }

    /// <summary>Not all of these may be so. The last needs no switch: it must fail where all others are.</summary>
    private void WriteAlternatives(List<(int Truth, bool Holds)> failures, Affine[] conditions)
    {
        var others = failures.SkipLast(1).Select(failure => Literal(failure.Truth, failure.Holds));
        Require(failures[^1].Truth, !failures[^1].Holds, [.. conditions, .. others]);
    }

    private void WriteRow(Demand comparison, Affine[] conditions)
    {
        var body = BodyOf(comparison);
        algebra.KeepBelowZero(body + -comparison.Upper, conditions, comparison.Margin);
        if (double.IsFinite(comparison.Lower))
        {
            algebra.KeepBelowZero(-body + comparison.Lower, conditions);
        }
    }

    /// <summary>Each value of one slot needs a value of the other that suits it. The row names the fewer: those, or the rest.</summary>
    private void WriteAllowedPairs(int truth, bool holds, Affine[] conditions)
    {
        var (slots, table) = (tabulator.SlotsOf(truth)!, tabulator.Of(truth));
        var (across, down) = (levels.Of(slots[0]), levels.Of(slots[1]));
        foreach (var (i, isOn) in across.Index())
        {
            var bySuiting = down.Index().ToLookup(other => table[(other.Index * across.Length) + i] != 0 == holds, other => other.Item);
            var suits = 2 * bySuiting[true].Count() <= down.Length ? Affine.Sum(bySuiting[true]) : !Affine.Sum(bySuiting[false]);
            algebra.KeepBelowZero(isOn - suits, conditions);
        }
    }

    /// <summary>Rules out each failing case of a few switches, naming only those that it takes to fail.</summary>
    private void WriteClauses(int truth, bool holds, Affine[] conditions)
    {
        var (slots, table) = (tabulator.SlotsOf(truth)!, tabulator.Of(truth));
        var cases = Enumerable.Range(0, table.Length).ToList();
        bool AllFail(int states, int named) => cases.TrueForAll(other => ((other ^ states) & named) != 0 || table[other] != 0 != holds);

        var written = new HashSet<(int, int)>();
        foreach (var states in cases.Where(states => table[states] != 0 != holds))
        {
            var named = table.Length - 1;
            for (var bit = 1; bit < table.Length; bit *= 2)
            {
                named &= AllFail(states, named & ~bit) ? ~bit : named;
            }

            if (written.Add((states & named, named)))
            {
                var differences = slots.Index().Where(slot => ((named >> slot.Index) & 1) == 1)
                    .Select(slot => levels.Of(slot.Item)[1 - ((states >> slot.Index) & 1)]);
                algebra.KeepBelowZero(!Affine.Sum(differences), conditions);
            }
        }
    }
}
