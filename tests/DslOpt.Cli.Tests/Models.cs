namespace DslOpt.Cli.Tests;

internal static class Models
{
    /// <summary>One file for many tests, since compiling is what takes the time.</summary>
    public const string Source = """
        #!/usr/bin/env dotnet
        #:package DslOpt@0.1.0
        using DslOpt;

        throw new InvalidOperationException("The statements ran.");

        public enum Metal { Steel, Brass }

        [Problem] public partial class Floor(double shift = 0)
        {
            public double Least { get; init; } = 1;
            public int Copies = 1;
            public Metal Metal { get; set; }
            public double[] Extras { get; set; } = [0];
            [Variable(0, 10)] public double X { get; set; }
            [Objective] public double Cost => Copies * X + shift + (int)Metal * 100 + Extras.Sum();
            [Constraint] public bool Enough => X >= Least;
        }

        [Problem] public partial class Kinds
        {
            [Variable] public Metal Metal { get; set; }
            [Variable] public bool Coated { get; set; }
            [Variable(1, 3, Count = 2)] public int[] Bolts { get; set; } = [];
            [Objective(Goal.Maximize)] public double Worth => (int)Metal + (Coated ? 1 : 0) + Bolts[0] - Bolts[1];
        }

        [Problem] public partial class Two
        {
            [Variable(0, 2)] public double X { get; set; }
            [Objective] public double Near => X * X;
            [Objective] public double Far => (X - 2) * (X - 2);
        }

        [Problem] public partial class Throws
        {
            static readonly double[] Table = [1, 2];
            [Variable(0, 2)] public int Row { get; set; }
            [Objective] public double Cost => Table[Row];
        }

        [Problem] public partial record Needs(double Scale, [property: Variable(1, 2)] double X)
        {
            public required int Parts { get; init; }
            readonly double inverse = Scale > 0 ? 1 / Scale : throw new ArgumentException("No scale.");
            [Objective] public double Cost => Parts * X * inverse;
        }
        """;
}
