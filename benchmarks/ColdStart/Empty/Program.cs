Console.WriteLine(5885.33);
