namespace DslOpt.Simplex;

// One exchange: the worst miss is met, and whatever costs least to give up is released.
internal sealed partial class DualSimplex
{
    /// <summary>A pivot this small beside the others, in scaled terms, would ruin the inverse.</summary>
    private const double SmallestPivot = 1e-9;

    /// <summary>Harris's tolerance on reduced costs, as a share of the nudges that break ties.</summary>
    private const double HarrisShare = 0.1;

    /// <summary>The weights of the missed row that the active rows do not account for.</summary>
    private readonly double[] remainders;
    private readonly Candidate[] candidates;
    private double tieBreak;

    private bool FindMiss(out Miss miss)
    {
        miss = default;
        var worst = 0.0;
        for (var slot = 0; slot < kernel.Size; slot++)
        {
            var j = kernel.Basic[slot];
            var amount = Math.Max(low[j] - Point[j], Point[j] - high[j]);
            var tolerance = (Feasibility * Math.Abs(Point[j])) + (Resolution * Math.Min(scales[j], 1));
            if (amount > worst * scales[j] && amount > tolerance && !isWaived[j])
            {
                worst = amount / scales[j];
                miss = new Miss(null, j, Point[j] < low[j] ? 1 : -1, amount);
            }
        }

        var work = 6 * kernel.Size;
        foreach (var row in Rows)
        {
            if (row.Slot >= 0 || row.IsWaived)
            {
                continue;
            }

            var value = row.ValueAt(Point);
            var amount = value < row.Low ? row.Low - value : value - row.High;
            if (amount > worst * row.Scale && amount > (Feasibility * row.SizeAt(Point)) + (Resolution * Math.Min(row.Scale, 1)))
            {
                worst = amount / row.Scale;
                miss = new Miss(row, -1, value < row.Low ? 1 : -1, amount);
            }

            work += 5 + row.Columns.Length;
        }

        steps += work;
        return worst > 0;
    }

    /// <returns>False if nothing can be released to meet it.</returns>
    private bool Pivot(in Miss miss)
    {
        if (miss.Row is { } row)
        {
            kernel.Express(row);
        }
        else
        {
            kernel.Express(miss.Column);
        }

        FindRemainders(miss.Row, miss.Column);
        var chosen = RatioTest(miss, ListCandidates(miss));
        if (chosen < 0)
        {
            return false;
        }

        Exchange(miss, candidates[chosen].Index);
        updates++;
        return true;
    }

    private void FindRemainders(LinearRow? row, int column)
    {
        Array.Clear(remainders);
        if (row is null)
        {
            remainders[column] = 1;
        }

        row?.AddTo(remainders, 1);
        var shares = kernel.Shares;
        for (var slot = 0; slot < kernel.Size; slot++)
        {
            if (shares[slot] != 0)
            {
                kernel.Rows[slot].AddTo(remainders, -shares[slot]);
                steps += 4 + kernel.Rows[slot].Columns.Length;
            }
        }

        steps += 20 + kernel.Size + (count / 4);
    }

    /// <summary>The nonbasic columns and active rows whose move off their side would lessen the miss.</summary>
    private int ListCandidates(in Miss miss)
    {
        var listed = 0;
        var negligible = SmallestPivot * Math.Min(miss.Row?.Scale ?? scales[miss.Column], miss.Amount / LeastScale);
        for (var j = 0; j < count; j++)
        {
            var side = isAtUpper[j] ? -1 : 1;
            var rate = side * miss.Direction * remainders[j];
            if (rate * (high[j] - low[j]) > negligible && kernel.SlotOf[j] < 0)
            {
                candidates[listed++] = Weigh(j, rate, side * reduced[j], high[j] - low[j], scales[j]);
            }
        }

        for (var slot = 0; slot < kernel.Size; slot++)
        {
            var row = kernel.Rows[slot];
            var side = row.IsAtUpper ? -1 : 1;
            var rate = side * miss.Direction * kernel.Shares[slot];
            if (rate * row.Scale > negligible && row.High > row.Low)
            {
                candidates[listed++] = Weigh(count + slot, rate, side * duals[slot], row.High - row.Low, row.Scale);
            }
        }

        steps += (4 * (count + kernel.Size)) + (10 * listed);
        return listed;
    }

    private Candidate Weigh(int index, double rate, double price, double width, double scale)
    {
        var ratio = Math.Max(price, 0) / rate;
        return new Candidate(index, ratio, ratio + (HarrisShare * tieBreak / (scale * rate)), rate * width, rate * scale);
    }

    /// <summary>Flips the cheapest candidates to their other side while that does not meet the miss, then picks a large pivot.</summary>
    private int RatioTest(in Miss miss, int listed)
    {
        var rest = miss.Amount;
        for (var first = 0; first < listed;)
        {
            var limit = double.PositiveInfinity;
            for (var i = first; i < listed; i++)
            {
                limit = candidates[i].LooseRatio < limit ? candidates[i].LooseRatio : limit;
            }

            var end = first;
            var best = first;
            for (var i = first; i < listed; i++)
            {
                if (candidates[i].Ratio <= limit)
                {
                    (candidates[i], candidates[end]) = (candidates[end], candidates[i]);
                    best = candidates[end].Size > candidates[best].Size ? end : best;
                    rest -= candidates[end++].Reach;
                }
            }

            steps += 3 * (listed - first);
            if (end == first)
            {
                break;
            }

            if (rest <= Feasibility * miss.Amount)
            {
                Flip(first);
                return best;
            }

            first = end;
        }

        return -1;
    }

    private void Flip(int flipped)
    {
        for (var i = 0; i < flipped; i++)
        {
            var j = candidates[i].Index;
            if (j < count)
            {
                isAtUpper[j] = !isAtUpper[j];
                Point[j] = isAtUpper[j] ? high[j] : low[j];
            }
            else
            {
                kernel.Rows[j - count].IsAtUpper ^= true;
            }
        }
    }

    private void Exchange(in Miss miss, int released)
    {
        var slot = released - count;
        var price = slot < 0 ? reduced[released] / remainders[released] : duals[slot] / kernel.Shares[slot];
        price = price * miss.Direction > 0 ? price : 0;
        Reprice(price);
        if (miss.Row is { } row)
        {
            row.IsAtUpper = miss.Direction < 0;
            if (slot < 0)
            {
                kernel.Grow(row, released, remainders[released]);
            }
            else
            {
                kernel.SwapRows(row, slot);
            }

            duals[row.Slot] = price;
            return;
        }

        var j = miss.Column;
        isAtUpper[j] = miss.Direction < 0;
        Point[j] = isAtUpper[j] ? high[j] : low[j];
        reduced[j] = price;
        if (slot < 0)
        {
            kernel.SwapColumns(j, released);
        }
        else
        {
            kernel.Shrink(j, slot);
            duals[slot] = duals[kernel.Size];
        }
    }

    private void Reprice(double price)
    {
        for (var j = 0; j < count; j++)
        {
            reduced[j] -= price * remainders[j];
        }

        for (var slot = 0; slot < kernel.Size; slot++)
        {
            duals[slot] -= price * kernel.Shares[slot];
        }

        steps += count + kernel.Size;
    }

    /// <summary>Whether a miss that cannot be met proves the rows contradictory. If not, it is waived.</summary>
    private bool IsRefuted(in Miss miss)
    {
        Certificate.Begin(null);
        for (var slot = 0; slot < kernel.Size; slot++)
        {
            Certificate.Add(kernel.Rows[slot], -miss.Direction * kernel.Shares[slot]);
        }

        if (miss.Row is { } row)
        {
            Certificate.Add(row, miss.Direction);
            row.IsWaived = true;
        }
        else
        {
            isWaived[miss.Column] = true;
        }

        steps += 10 * count;
        return Certificate.Conclude() > 0;
    }

    /// <summary>An inactive row, or else a basic column, that must rise (1) or fall (−1) by an amount.</summary>
    private readonly record struct Miss(LinearRow? Row, int Column, int Direction, double Amount);

    /// <param name="Index">A column, or the number of columns plus the slot of an active row.</param>
    /// <param name="Ratio">The cost of each unit of the miss that it meets.</param>
    /// <param name="LooseRatio">The same with Harris's tolerance.</param>
    /// <param name="Reach">How much of the miss it can meet.</param>
    /// <param name="Size">Its scaled pivot.</param>
    private readonly record struct Candidate(int Index, double Ratio, double LooseRatio, double Reach, double Size);
}
