using DslOpt;

namespace Structures;

/// <summary>
/// A sheet of unit squares, clamped on the left and loaded at the middle of its right edge. Where should its material go?
/// </summary>
[Problem]
public partial class Sheet(int columns = 40, int rows = 20)
{
    private const int Corners = 4;
    private const double Poisson = 0.3;

    private static readonly int[] Right = [0, 1, 1, 0], Down = [0, 0, 1, 1];
    private static readonly double[,] Square = StiffnessOfSquare();

    /// <summary>As a share of the stock's.</summary>
    [Variable(0.01, 1)]
    public double[,] Thickness { get; set; } = Even(rows, columns, 0.4);

    [Constraint(AtMost = 0.4)]
    public double Material => Thickness.Cast<double>().Average();

    /// <summary>How far a unit load moves its point.</summary>
    [Objective]
    public double Compliance
    {
        get
        {
            var load = new double[2 * columns * (rows + 1)];
            var stiffness = new SymmetricSystem(load.Length);
            for (var column = 0; column < columns; column++)
            {
                for (var row = 0; row < rows; row++)
                {
                    AddSquare(stiffness, row, column);
                }
            }

            var tip = FirstFreedom(rows / 2, columns) + 1;
            load[tip] = 1;
            return stiffness.Solve(load)[tip];
        }
    }

    private static double[,] Even(int rows, int columns, double thickness)
    {
        var grid = new double[rows, columns];
        for (var place = 0; place < grid.Length; place++)
        {
            grid[place / columns, place % columns] = thickness;
        }

        return grid;
    }

    /// <summary>A bilinear element in plane stress, by Gauss's rule of four points.</summary>
    private static double[,] StiffnessOfSquare()
    {
        var square = new double[2 * Corners, 2 * Corners];
        for (var point = 0; point < Corners; point++)
        {
            for (var place = 0; place < square.Length; place++)
            {
                var (p, q) = Math.DivRem(place, 2 * Corners);
                var (a, b) = (Strain(p, point), Strain(q, point));
                var energy = (a.X * b.X) + (a.Y * b.Y) + (Poisson * ((a.X * b.Y) + (a.Y * b.X))) + ((1 - Poisson) / 2 * a.Shear * b.Shear);
                square[p, q] += energy / (1 - (Poisson * Poisson)) / Corners;
            }
        }

        return square;
    }

    private static (double X, double Y, double Shear) Strain(int freedom, int point)
    {
        var (sideX, sideY) = ((2 * Right[freedom / 2]) - 1, (2 * Down[freedom / 2]) - 1);
        var alongX = sideX * (1 + (sideY * ((2 * Down[point]) - 1) / Math.Sqrt(3))) / 2;
        var alongY = sideY * (1 + (sideX * ((2 * Right[point]) - 1) / Math.Sqrt(3))) / 2;
        return freedom % 2 == 0 ? (alongX, 0, alongY) : (0, alongY, alongX);
    }

    /// <summary>Negative on the clamped edge.</summary>
    private int FirstFreedom(int row, int column) => 2 * (((column - 1) * (rows + 1)) + row);

    private void AddSquare(SymmetricSystem stiffness, int row, int column)
    {
        var (thickness, freedoms) = (Thickness[row, column], new int[2 * Corners]);
        for (var p = 0; p < freedoms.Length; p++)
        {
            freedoms[p] = FirstFreedom(row + Down[p / 2], column + Right[p / 2]) + (p % 2);
        }

        for (var p = 0; p < freedoms.Length; p++)
        {
            for (var q = 0; q < freedoms.Length && freedoms[p] >= 0; q++)
            {
                if (freedoms[q] >= 0)
                {
                    stiffness.Add(freedoms[p], freedoms[q], thickness * Square[p, q]);
                }
            }
        }
    }
}
