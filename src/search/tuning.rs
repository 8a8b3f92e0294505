//! TEMP
macro_rules! knobs {
    ($($name:ident = $value:expr;)*) => { $(pub static $name: std::sync::LazyLock<f64> = std::sync::LazyLock::new(|| std::env::var(stringify!($name)).map_or($value as f64, |v| v.parse().unwrap()));)* };
}
knobs! {
    DEBUG = 0;
    CELLS_ACROSS = 100;
    HOT = 0.3;
    COLD = 0.02;
    CORRIDOR = 2.0;
    SMOOTHING = 0.3;
    WALL_FACTOR = 1.0;
    FATTENING = 0.08;
    TOLERATED = 0.04;
    RAISE_LEAST = 1.2;
    RAISE_MOST = 2.0;
    DECAY = 0.95;
    SAMPLES = 60;
    SAMPLE_RES = 0;
    SETTLE_EVALS = 9;
    COARSE_EVALS = 8;
    COARSE_DROP = 2;
    SEPARATE_EVALS = 10;
    PROB_FLOOR = 0.02;
    HUSTIN_POWER = 1;
    IDLE_SHARE = 0.1;
    STEP_HOT = 0.03;
    STEP_COLD = 0.002;
    PATIENCE = 40;
    RES1 = 0.1;
    RES2 = 0.7;
    RES3 = 0.92;
    START_DENSITY = 0.9;
    EXCHANGE = 20;
    CYCLE = 100;
    NEARLY = 0.5;
    SIZE_POWER = 0.0;
    A = 0; B = 0; C = 0; D = 0;
}
