namespace DslOpt;

/// <summary>The triangle of a tall matrix's QR factors, by the modified Gram-Schmidt method, in place and along whole columns.</summary>
internal static class GramSchmidt
{
    /// <param name="columns">Those of A. They are overwritten.</param>
    /// <param name="lower">Receives, row by row, the lower triangle L = Rᵀ, so that L·Lᵀ = AᵀA.</param>
    public static void Factor(double[][] columns, double[] lower)
    {
        var n = columns.Length;
        Array.Clear(lower);
        for (var j = 0; j < n; j++)
        {
            Interruption.Poll();
            var norm = lower[(j * n) + j] = Dense.Norm(columns[j]);
            for (var i = j + 1; i < n && norm > 0; i++)
            {
                var along = lower[(i * n) + j] = Dense.Dot(columns[j], columns[i]) / norm;
                Dense.Add(columns[i], -along / norm, columns[j]);
            }
        }
    }
}
