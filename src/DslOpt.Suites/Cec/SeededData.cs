namespace DslOpt.Suites.Cec;

/// <summary>Shifts, rotations and permutations for users who do not have the organisers' files.</summary>
internal static class SeededData
{
    // Leaves room for F9, whose minimiser is up to √100 away from its shift.
    private const double ShiftReach = 80;

    public static Placement[] Draw(Recipe recipe, int dimension, int seed)
    {
        var random = new Random(unchecked((seed * 1_000_003) + (recipe.Number * 1000) + dimension));
        double[] Uniform(double reach) => [.. Enumerable.Range(0, dimension).Select(_ => reach * ((2 * random.NextDouble()) - 1))];
        return [.. recipe.Ingredients.Select(ingredient => new Placement(
            Uniform(ShiftReach),
            recipe.IsRotated ? Orthonormalise([.. Enumerable.Range(0, dimension).Select(_ => Uniform(1))]) : null,
            ingredient.IsHybrid ? [.. Uniform(1).Index().OrderBy(draw => draw.Item).Select(draw => draw.Index)] : null))];
    }

    /// <summary>Modified Gram-Schmidt, in place.</summary>
    private static double[][] Orthonormalise(double[][] rows)
    {
        for (var i = 0; i < rows.Length; i++)
        {
            var row = rows[i];
            foreach (var earlier in rows.AsSpan(0, i))
            {
                var overlap = Dot(row, earlier);
                for (var j = 0; j < row.Length; j++)
                {
                    row[j] -= overlap * earlier[j];
                }
            }

            var length = Math.Sqrt(Dot(row, row));
            rows[i] = Array.ConvertAll(row, value => value / length);
        }

        return rows;
    }

    private static double Dot(double[] first, double[] second)
    {
        var sum = 0.0;
        for (var j = 0; j < first.Length; j++)
        {
            sum += first[j] * second[j];
        }

        return sum;
    }
}
