namespace DslOpt.Suites.Classics;

[Problem]
internal sealed partial class Sphere : Shiftable
{
    [Objective]
    public override double Value
    {
        get
        {
            var sum = 0.0;
            for (var i = 0; i < X.Length; i++)
            {
                sum += Square(Z(i));
            }

            return sum;
        }
    }
}

[Problem]
internal sealed partial class Schwefel222 : Shiftable
{
    [Objective]
    public override double Value
    {
        get
        {
            double sum = 0, product = 1;
            for (var i = 0; i < X.Length; i++)
            {
                // A zero after an overflow would give NaN.
                var size = Math.Abs(Z(i));
                sum += size;
                product = size == 0 ? 0 : product * size;
            }

            return sum + product;
        }
    }
}

[Problem]
internal sealed partial class Schwefel12 : Shiftable
{
    [Objective]
    public override double Value
    {
        get
        {
            double sum = 0, run = 0;
            for (var i = 0; i < X.Length; i++)
            {
                run += Z(i);
                sum += run * run;
            }

            return sum;
        }
    }
}

[Problem]
internal sealed partial class Schwefel221 : Shiftable
{
    [Objective]
    public override double Value
    {
        get
        {
            var largest = 0.0;
            for (var i = 0; i < X.Length; i++)
            {
                largest = Math.Max(largest, Math.Abs(Z(i)));
            }

            return largest;
        }
    }
}

[Problem]
internal sealed partial class Rosenbrock : Shiftable
{
    [Objective]
    public override double Value
    {
        get
        {
            double sum = 0, previous = Z(0);
            for (var i = 1; i < X.Length; i++)
            {
                sum += (100 * Square(Z(i) - Square(previous))) + Square(previous - 1);
                previous = Z(i);
            }

            return sum;
        }
    }
}

[Problem]
internal sealed partial class Steps : Shiftable
{
    [Objective]
    public override double Value
    {
        get
        {
            var sum = 0.0;
            for (var i = 0; i < X.Length; i++)
            {
                sum += Square(Math.Floor(Z(i) + 0.5));
            }

            return sum;
        }
    }
}

[Problem(Noisy = true)]
internal sealed partial class NoisyQuartic : Shiftable
{
    [Objective]
    public override double Value
    {
        get
        {
            var sum = 0.0;
            for (var i = 0; i < X.Length; i++)
            {
                sum += (i + 1.0) * Square(Square(Z(i)));
            }

            return sum + Noise.NextDouble();
        }
    }
}

[Problem]
internal sealed partial class SumOfSquares : Shiftable
{
    [Objective]
    public override double Value
    {
        get
        {
            var sum = 0.0;
            for (var i = 0; i < X.Length; i++)
            {
                sum += (i + 1.0) * Square(Z(i));
            }

            return sum;
        }
    }
}

[Problem]
internal sealed partial class DixonPrice : Shiftable
{
    [Objective]
    public override double Value
    {
        get
        {
            var sum = Square(Z(0) - 1);
            for (var i = 1; i < X.Length; i++)
            {
                sum += (i + 1.0) * Square((2 * Square(Z(i))) - Z(i - 1));
            }

            return sum;
        }
    }
}

[Problem]
internal sealed partial class BentCigar : Shiftable
{
    [Objective]
    public override double Value
    {
        get
        {
            var sum = 0.0;
            for (var i = 1; i < X.Length; i++)
            {
                sum += Square(Z(i));
            }

            return Square(Z(0)) + (1e6 * sum);
        }
    }
}

[Problem]
internal sealed partial class DifferentPowers : Shiftable
{
    [Objective]
    public override double Value
    {
        get
        {
            var sum = 0.0;
            for (var i = 0; i < X.Length; i++)
            {
                sum += Math.Pow(Math.Abs(Z(i)), i + 2.0);
            }

            return sum;
        }
    }
}

[Problem]
internal sealed partial class Holzman : Shiftable
{
    [Objective]
    public override double Value
    {
        get
        {
            var sum = 0.0;
            for (var i = 0; i < X.Length; i++)
            {
                sum += (i + 1.0) * Square(Square(Z(i)));
            }

            return sum;
        }
    }
}

[Problem]
internal sealed partial class Hyperellipsoid : Shiftable
{
    [Objective]
    public override double Value
    {
        get
        {
            var sum = 0.0;
            for (var i = 0; i < X.Length; i++)
            {
                sum += Square((i + 1.0) * Z(i));
            }

            return sum;
        }
    }
}
