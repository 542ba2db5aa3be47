using System.Runtime.InteropServices;

namespace DslOpt.Annealing;

/// <summary>
/// The violation of each row, and its weight. Weights grow while a row stays violated, as in Luteberget and Sartor, "Feasibility Jump",
/// and all fade while none is, so that the search keeps crossing the edge of the feasible region.
/// </summary>
internal sealed class Penalties
{
    /// <summary>Stands for NaN and infinity, and still leaves differences finite.</summary>
    public const double Hopeless = 1e60;

    // They grow faster than they fade, so the design is feasible more often than not.
    private const double Growth = 1.15, Fading = 0.93;

    /// <summary>No weight leaves the cost's scale by more than this factor.</summary>
    private const double WidestWeight = 1e9;

    /// <summary>The least violation counts as this share of a usual one, so that the last of it is worth removing.</summary>
    private const double LeastCharge = 0.1;

    private readonly RowState[] rows;
    private readonly List<int> violated = [];
    private double level = 1, costUnit = 1;

    public Penalties(int count)
    {
        rows = new RowState[count];
        Array.Fill(rows, new() { Unit = 1, Weight = 1, Place = -1 });
    }

    /// <summary>The rows that are violated, as of the last commit.</summary>
    public List<int> Violated => violated;

    /// <summary>The rows whose violation the trial has changed, in that order.</summary>
    public List<int> Touched { get; } = [];

    /// <summary>What the trial has added to the weighted violation.</summary>
    public double Change
    {
        get
        {
            var change = 0.0;
            foreach (var i in CollectionsMarshal.AsSpan(Touched))
            {
                ref var row = ref rows[i];
                var begun = (row.Trial > 0 ? 1 : 0) - (row.Kept > 0 ? 1 : 0);
                change += row.Weight * (((row.Trial - row.Kept) / row.Unit) + (LeastCharge * begun));
            }

            return change * level * costUnit;
        }
    }

    public bool IsWorse(int row) => rows[row].Trial > rows[row].Kept;

    public void Set(int number, double violation)
    {
        ref var row = ref rows[number];
        row.Trial = violation <= 0 ? 0 : violation < Hopeless ? violation : Hopeless;
        if (!row.IsTouched && row.Trial != row.Kept)
        {
            row.IsTouched = true;
            Touched.Add(number);
        }
    }

    public void Commit()
    {
        foreach (var i in CollectionsMarshal.AsSpan(Touched))
        {
            ref var row = ref rows[i];
            (row.Kept, row.IsTouched) = (row.Trial, false);
            if (row.Kept > 0 && row.Place < 0)
            {
                row.Place = violated.Count;
                violated.Add(i);
            }
            else if (row.Kept == 0 && row.Place >= 0)
            {
                (violated[row.Place], rows[violated[^1]].Place) = (violated[^1], row.Place);
                violated.RemoveAt(violated.Count - 1);
                row.Place = -1;
            }
        }

        Touched.Clear();
    }

    public void Undo()
    {
        foreach (var i in CollectionsMarshal.AsSpan(Touched))
        {
            (rows[i].Trial, rows[i].IsTouched) = (rows[i].Kept, false);
        }

        Touched.Clear();
    }

    /// <summary>Takes the trial as a sample of how much a move changes each row. Its unit is their geometric mean.</summary>
    public void Observe()
    {
        foreach (var i in Touched)
        {
            ref var row = ref rows[i];
            if (Math.Abs(row.Trial - row.Kept) is > 0 and < Hopeless / 2 and var change)
            {
                row.Unit *= Math.Pow(change / row.Unit, 1.0 / ++row.Samples);
            }
        }
    }

    /// <summary>A usual violation of any row now weighs as much as a usual change of the cost.</summary>
    public void Reset(double usualCostChange)
    {
        (costUnit, level) = (usualCostChange, 1);
        foreach (ref var row in rows.AsSpan())
        {
            row.Weight = 1;
        }
    }

    public void Adapt()
    {
        level = violated.Count == 0 ? Math.Max(Fading * level, 1 / WidestWeight) : level;
        foreach (var i in violated)
        {
            rows[i].Weight = Math.Min(Growth * rows[i].Weight, WidestWeight / level);
        }
    }

    private struct RowState
    {
        public double Kept, Trial, Unit, Weight;
        public int Place, Samples;
        public bool IsTouched;
    }
}
