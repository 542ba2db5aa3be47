namespace DslOpt.Proving;

/// <summary>
/// A quadratic form in a few columns and the constant 1, which is its last index. If it is convex it is a sum of squares, whose
/// tangents close a gap that the envelopes of its products would leave open.
/// </summary>
internal sealed class Quadratic(int columns)
{
    /// <summary>What is left of the form after its squares, as a share of its diagonal, may be this large.</summary>
    private const double LargestRest = 1e-10;

    private readonly Weight[,] matrix = new Weight[columns + 1, columns + 1];

    /// <summary>The form is the sum of these weights times the squares of these rows, but for <see cref="Doubts"/>.</summary>
    public List<(double Weight, double[] Row)> Squares { get; } = [];

    /// <summary>How far the form may be from its squares, in multiples of each index's own square.</summary>
    public double[] Doubts { get; } = new double[columns + 1];

    public void Add(int i, int j, Weight weight)
    {
        var half = new Weight(weight.Value / 2, weight.Error / 2);
        matrix[i, j] = matrix[i, j].Plus(half);
        matrix[j, i] = matrix[j, i].Plus(half);
    }

    /// <summary>Cholesky's method with diagonal pivoting. It takes each square off with the errors that doing so makes.</summary>
    /// <returns>False if the form is not convex.</returns>
    public bool TryCompleteSquares()
    {
        var scales = new double[columns + 1];
        for (var i = 0; i <= columns; i++)
        {
            scales[i] = Math.Sqrt(matrix[i, i].Value);
        }

        while (LargestPivot(scales) is >= 0 and var pivot)
        {
            TakeSquare(pivot);
        }

        // |x·y| ≤ (r·x² + y²/r) / 2 for any r above 0.
        for (var i = 0; i <= columns; i++)
        {
            for (var j = 0; j <= columns; j++)
            {
                Doubts[i] += matrix[i, j].Size == 0 ? 0 : 2 * matrix[i, j].Size * scales[i] / scales[j];
            }

            if (!(Doubts[i] <= LargestRest * (columns + 1) * scales[i] * scales[i]))
            {
                return false;
            }
        }

        return true;
    }

    private int LargestPivot(double[] scales)
    {
        var (best, largest) = (-1, LargestRest / 4);
        for (var i = 0; i <= columns; i++)
        {
            // The constant goes last, so that no square but its own is led by it.
            var share = matrix[i, i].Value / (scales[i] * scales[i]);
            if (share > largest && (i < columns || best < 0))
            {
                (best, largest) = (i, share);
            }
        }

        return best;
    }

    private void TakeSquare(int pivot)
    {
        var weight = matrix[pivot, pivot].Value;
        var row = new double[columns + 1];
        for (var i = 0; i <= columns; i++)
        {
            var isRounding = Math.Abs(matrix[pivot, i].Value) <= matrix[pivot, i].Error;
            row[i] = i == pivot ? 1 : isRounding ? 0 : matrix[pivot, i].Value / weight;
        }

        for (var i = 0; i <= columns; i++)
        {
            for (var j = 0; j <= columns && row[i] != 0; j++)
            {
                matrix[i, j] = row[j] == 0 ? matrix[i, j] : matrix[i, j].Plus(new Weight(-weight * row[i] * row[j], 0).Rounded());
            }
        }

        Squares.Add((weight, row));
    }
}
