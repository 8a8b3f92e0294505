//! Draws the stage's items in kiss3d's frame. Its own materials cannot cap a section or shade flat
//! without a copy of every vertex for each face, so these small pipelines take their place.

use std::sync::Arc;

use kiss3d::camera::Camera3d;
use kiss3d::context::Context;
use kiss3d::renderer::Renderer3d;
use kiss3d::resource::RenderContext;
use rustc_hash::FxHashMap;
use wgpu::util::DeviceExt;

use super::controls::Viewport;
use super::stage::Stage;
use crate::report::picture::{AMBIENT, Figure, LIGHT, Look};

/// In the order they are drawn. A cap is a back face that a section lays open; it hides the lines.
#[derive(Clone, Copy, PartialEq)]
enum Pass {
    Solid,
    Lines,
    Caps,
    Glass,
    Wires,
}

/// The floats of one item: three rows of its pose, its colour, and that of its lines.
const ITEM_FLOATS: usize = 20;
const FRAME_FLOATS: usize = 16;
const SELECTED_LINES: [f32; 4] = [0.85, 0.0, 0.55, 1.0];

struct Uploaded {
    /// Keeps its address from being used again.
    figure: Arc<Figure>,
    vertices: wgpu::Buffer,
    faces: wgpu::Buffer,
    creases: Option<wgpu::Buffer>,
}

pub(super) struct Painter {
    pub is_software: bool,
    pipelines: [(Pass, wgpu::RenderPipeline); 5],
    frame: wgpu::Buffer,
    bindings: wgpu::BindGroup,
    uploaded: FxHashMap<*const Figure, Uploaded>,
    items: Vec<(*const Figure, Look)>,
    instances: Option<wgpu::Buffer>,
    is_cut: bool,
}

/// The linear light that kiss3d turns into this sRGB value.
pub(super) fn linear(channel: u8) -> f32 {
    (f32::from(channel) / 255.0).powf(2.2)
}

fn buffer<T: bytemuck::Pod>(contents: &[T], usage: wgpu::BufferUsages) -> wgpu::Buffer {
    let descriptor = wgpu::util::BufferInitDescriptor {
        label: None,
        contents: bytemuck::cast_slice(contents),
        usage,
    };
    Context::get().device.create_buffer_init(&descriptor)
}

impl Painter {
    pub fn new(samples: u32) -> Self {
        let context = Context::get();
        let layout = context.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
            label: None,
            entries: &[wgpu::BindGroupLayoutEntry {
                binding: 0,
                visibility: wgpu::ShaderStages::VERTEX_FRAGMENT,
                ty: wgpu::BindingType::Buffer {
                    ty: wgpu::BufferBindingType::Uniform,
                    has_dynamic_offset: false,
                    min_binding_size: None,
                },
                count: None,
            }],
        });
        let frame = buffer(
            &[0f32; FRAME_FLOATS],
            wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST,
        );
        let entries = [wgpu::BindGroupEntry { binding: 0, resource: frame.as_entire_binding() }];
        let shader = context.create_shader_module(None, include_str!("items.wgsl"));
        Self {
            is_software: context.adapter.get_info().device_type == wgpu::DeviceType::Cpu,
            pipelines: [Pass::Solid, Pass::Lines, Pass::Caps, Pass::Glass, Pass::Wires]
                .map(|pass| (pass, pipeline(pass, &shader, &layout, samples))),
            bindings: context.create_bind_group(&wgpu::BindGroupDescriptor {
                label: None,
                layout: &layout,
                entries: &entries,
            }),
            frame,
            uploaded: FxHashMap::default(),
            items: Vec::new(),
            instances: None,
            is_cut: false,
        }
    }

    /// Poses are taken to the camera's frame here, in double precision, with the picture's height as 1.
    pub fn prepare(&mut self, stage: &Stage, viewport: &Viewport, window: [u32; 2]) {
        let (camera, view, [width, height]) =
            (&stage.camera, stage.camera.view(), window.map(f64::from));
        let depth = (stage.bounds.size().norm() + (camera.target - stage.bounds.centre()).norm())
            / camera.span;
        let cut = stage.cut().map_or([0.0; 4], |(normal, offset)| {
            let seen = view.rotation * normal;
            [seen.x, seen.y, seen.z, (offset - normal.dot(&camera.target)) / camera.span]
        });
        let frame = [
            [2.0 * viewport.size[1] / width, 2.0 * viewport.size[1] / height, -0.25 / depth, 0.0],
            [
                2.0 * viewport.middle[0] / width - 1.0,
                1.0 - 2.0 * viewport.middle[1] / height,
                0.5,
                1.0 / viewport.size[1],
            ],
            cut,
            [LIGHT[0], LIGHT[1], LIGHT[2], AMBIENT].map(f64::from),
        ];
        Context::get().write_buffer(
            &self.frame,
            0,
            bytemuck::cast_slice(&frame.map(|row| row.map(|entry| entry as f32))),
        );

        self.uploaded.retain(|_, uploaded| Arc::strong_count(&uploaded.figure) > 1);
        self.items.clear();
        let mut floats: Vec<f32> = Vec::with_capacity(ITEM_FLOATS * stage.items.len());
        for item in stage.items.iter().filter(|item| !item.figure.mesh.faces.is_empty()) {
            let (pose, address) = (view.after(&item.pose), Arc::as_ptr(&item.figure));
            for row in 0..3 {
                let entries = pose
                    .rotation
                    .row(row)
                    .into_iter()
                    .copied()
                    .chain([pose.translation[row]])
                    .collect::<Vec<f64>>();
                floats.extend(entries.iter().map(|entry| (entry / camera.span) as f32));
            }
            let [red, green, blue, alpha] = item.colour.map(|channel| f32::from(channel) / 255.0);
            floats.extend([red, green, blue, alpha]);
            floats.extend(match item.look {
                _ if item.body.is_some() && item.body == stage.choices.selected => SELECTED_LINES,
                Look::Glass | Look::Wires => [red, green, blue, 0.9],
                _ => [0.3 * red, 0.3 * green, 0.3 * blue, 0.9],
            });
            let uploaded =
                self.uploaded.entry(address).or_insert_with(|| Uploaded::new(&item.figure));
            if item.look != Look::Plain
                && uploaded.creases.is_none()
                && !item.figure.creases().is_empty()
            {
                uploaded.creases = Some(buffer(item.figure.creases(), wgpu::BufferUsages::INDEX));
            }
            self.items.push((address, item.look));
        }
        self.instances = (!floats.is_empty()).then(|| buffer(&floats, wgpu::BufferUsages::VERTEX));
        self.is_cut = stage.section.0.is_some();
    }
}

impl Uploaded {
    fn new(figure: &Arc<Figure>) -> Self {
        let vertices: Vec<[f32; 3]> =
            figure.mesh.vertices.iter().map(|vertex| vertex.cast().into()).collect();
        Self {
            figure: Arc::clone(figure),
            vertices: buffer(&vertices, wgpu::BufferUsages::VERTEX),
            faces: buffer(&figure.mesh.faces, wgpu::BufferUsages::INDEX),
            creases: None,
        }
    }
}

impl Renderer3d for Painter {
    fn render(
        &mut self,
        _: usize,
        _: &mut dyn Camera3d,
        target: &mut wgpu::RenderPass<'_>,
        _: &RenderContext,
    ) {
        let Some(instances) = &self.instances else { return };
        target.set_bind_group(0, &self.bindings, &[]);
        target.set_vertex_buffer(1, instances.slice(..));
        for (pass, pipeline) in
            self.pipelines.iter().filter(|(pass, _)| self.is_cut || *pass != Pass::Caps)
        {
            target.set_pipeline(pipeline);
            for (index, (address, look)) in (0..).zip(&self.items) {
                let uploaded = &self.uploaded[address];
                let indices = match pass {
                    _ if (*look == Look::Wires) != (*pass == Pass::Wires) => None,
                    Pass::Wires => uploaded.creases.as_ref(),
                    Pass::Lines => uploaded.creases.as_ref().filter(|_| *look != Look::Plain),
                    _ => Some(&uploaded.faces)
                        .filter(|_| (*look == Look::Glass) == (*pass == Pass::Glass)),
                };
                if let Some(indices) = indices {
                    target.set_vertex_buffer(0, uploaded.vertices.slice(..));
                    target.set_index_buffer(indices.slice(..), wgpu::IndexFormat::Uint32);
                    target.draw_indexed(0..(indices.size() / 4) as u32, 0, index..index + 1);
                }
            }
        }
    }
}

fn pipeline(
    pass: Pass,
    shader: &wgpu::ShaderModule,
    bindings: &wgpu::BindGroupLayout,
    samples: u32,
) -> wgpu::RenderPipeline {
    let context = Context::get();
    let layout = context.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
        label: None,
        bind_group_layouts: &[Some(bindings)],
        immediate_size: 0,
    });
    let buffers = [
        Some(wgpu::VertexBufferLayout {
            array_stride: 12,
            step_mode: wgpu::VertexStepMode::Vertex,
            attributes: &wgpu::vertex_attr_array![0 => Float32x3],
        }),
        Some(wgpu::VertexBufferLayout {
            array_stride: 4 * ITEM_FLOATS as u64,
            step_mode: wgpu::VertexStepMode::Instance,
            attributes: &wgpu::vertex_attr_array![1 => Float32x4, 2 => Float32x4, 3 => Float32x4, 4 => Float32x4, 5 => Float32x4],
        }),
    ];
    let [vertex, fragment] = match pass {
        Pass::Solid => ["place_solid", "shade"],
        Pass::Lines | Pass::Wires => ["place_line", "ink"],
        Pass::Caps => ["place_cap", "hatch"],
        Pass::Glass => ["place_glass", "shade"],
    };
    let blend = matches!(pass, Pass::Lines | Pass::Glass | Pass::Wires)
        .then_some(wgpu::BlendState::ALPHA_BLENDING);
    context.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: Some(&layout),
        vertex: wgpu::VertexState {
            module: shader,
            entry_point: Some(vertex),
            buffers: &buffers,
            compilation_options: Default::default(),
        },
        fragment: Some(wgpu::FragmentState {
            module: shader,
            entry_point: Some(fragment),
            targets: &[Some(wgpu::ColorTargetState {
                format: Context::render_format(),
                blend,
                write_mask: wgpu::ColorWrites::COLOR,
            })],
            compilation_options: Default::default(),
        }),
        primitive: wgpu::PrimitiveState {
            topology: if matches!(pass, Pass::Lines | Pass::Wires) {
                wgpu::PrimitiveTopology::LineList
            } else {
                wgpu::PrimitiveTopology::TriangleList
            },
            cull_mode: (pass == Pass::Caps).then_some(wgpu::Face::Front),
            ..Default::default()
        },
        depth_stencil: Some(wgpu::DepthStencilState {
            format: Context::depth_format(),
            depth_write_enabled: Some(matches!(pass, Pass::Solid | Pass::Caps)),
            depth_compare: Some(match pass {
                Pass::Wires => wgpu::CompareFunction::Always,
                _ => wgpu::CompareFunction::LessEqual,
            }),
            stencil: Default::default(),
            bias: Default::default(),
        }),
        multisample: wgpu::MultisampleState { count: samples, ..Default::default() },
        multiview_mask: None,
        cache: None,
    })
}
