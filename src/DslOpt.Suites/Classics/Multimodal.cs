namespace DslOpt.Suites.Classics;

[Problem]
internal sealed partial class Schwefel226 : Shiftable
{
    [Objective]
    public override double Value
    {
        get
        {
            var sum = 0.0;
            for (var i = 0; i < X.Length; i++)
            {
                sum += Z(i) * Math.Sin(Math.Sqrt(Math.Abs(Z(i))));
            }

            return -sum;
        }
    }
}

[Problem]
internal sealed partial class Rastrigin : Shiftable
{
    [Objective]
    public override double Value
    {
        get
        {
            var sum = 0.0;
            for (var i = 0; i < X.Length; i++)
            {
                sum += Square(Z(i)) - (10 * Math.Cos(2 * Math.PI * Z(i))) + 10;
            }

            return sum;
        }
    }
}

[Problem]
internal sealed partial class Ackley : Shiftable
{
    [Objective]
    public override double Value
    {
        get
        {
            double squares = 0, waves = 0;
            for (var i = 0; i < X.Length; i++)
            {
                squares += Square(Z(i));
                waves += Math.Cos(2 * Math.PI * Z(i));
            }

            return (-20 * Math.Exp(-0.2 * Math.Sqrt(squares / X.Length))) - Math.Exp(waves / X.Length) + 20 + Math.E;
        }
    }
}

[Problem]
internal sealed partial class Griewank : Shiftable
{
    [Objective]
    public override double Value
    {
        get
        {
            double squares = 0, product = 1;
            for (var i = 0; i < X.Length; i++)
            {
                squares += Square(Z(i));
                product *= Math.Cos(Z(i) / Math.Sqrt(i + 1.0));
            }

            return (squares / 4000) - product + 1;
        }
    }
}

[Problem]
internal sealed partial class Penalized1 : Shiftable
{
    [Objective]
    public override double Value
    {
        get
        {
            var sum = 10 * Square(Math.Sin(Math.PI * Y(0)));
            for (var i = 0; i < X.Length - 1; i++)
            {
                sum += Square(Y(i) - 1) * (1 + (10 * Square(Math.Sin(Math.PI * Y(i + 1)))));
            }

            return (Math.PI / X.Length * (sum + Square(Y(X.Length - 1) - 1))) + PenaltyBeyond(10);
        }
    }

    private double Y(int i) => 1 + ((Z(i) + 1) / 4);
}

[Problem]
internal sealed partial class Penalized2 : Shiftable
{
    [Objective]
    public override double Value
    {
        get
        {
            var sum = Square(Math.Sin(3 * Math.PI * Z(0)));
            for (var i = 0; i < X.Length - 1; i++)
            {
                sum += Square(Z(i) - 1) * (1 + Square(Math.Sin(3 * Math.PI * Z(i + 1))));
            }

            return (0.1 * (sum + (Square(Last - 1) * (1 + Square(Math.Sin(2 * Math.PI * Last)))))) + PenaltyBeyond(5);
        }
    }

    private double Last => Z(X.Length - 1);
}
