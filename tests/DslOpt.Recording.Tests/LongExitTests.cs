namespace DslOpt.Recording.Tests;

/// <summary>Loops with so many exits that their paths are joined while the loop still runs.</summary>
public partial class LongExitTests
{
    private const int Passes = 1500;

    [Fact]
    public void EachExitKeepsItsOwnValues() => Agreement.CheckWhole(new Exits());

    [Fact]
    public void EachExitOfAFlagKeepsItsMargin() => Assert.Equal(Passes, new Flagged().AsProblem().Snapshot.Recorded.Rows.Length);

    [Problem]
    private sealed partial class Exits
    {
        private readonly List<double> loads = [.. Enumerable.Range(0, Passes).Select(step => step + Math.Sin(step))];

        [Variable(900, 1600)] public double Limit { get; set; }
        [Variable(0, 1)] public double Share { get; set; }

        [Objective]
        public double FilteredBreak()
        {
            var (sum, count) = (0.0, 0);
            foreach (var load in loads.Select(load => load + Share).Where(load => load > 100 * Share))
            {
                if (load > Limit)
                {
                    break;
                }

                (sum, count) = (sum + (load > 1200 * Share ? load : Share), count + 1);
            }

            return sum + count;
        }

        [Constraint]
        public double Return()
        {
            var sum = 0.0;
            for (var i = 0; i < loads.Count; i++)
            {
                if (loads[i] > Limit)
                {
                    return sum + i;
                }

                sum += Share * loads[i];
            }

            return -sum;
        }

        [Constraint]
        public double FillsAnArray()
        {
            var filled = new double[Passes];
            for (var i = 0; i < Passes && loads[i] <= Limit; i++)
            {
                filled[i] = Share * loads[i];
            }

            return filled.Sum();
        }
    }

    [Problem]
    private sealed partial class Flagged
    {
        private readonly List<double> loads = [.. Enumerable.Range(1, Passes).Select(step => (double)step)];

        [Variable(1, 2000)] public double Area { get; set; }
        [Objective] public double Cost => Area;

        [Constraint]
        public bool Holds()
        {
            var holds = true;
            foreach (var load in loads)
            {
                if (load / Area > 1)
                {
                    holds = false;
                    break;
                }
            }

            return holds;
        }
    }
}
