" Description: keg's commands and hooks. The rest loads when it is needed.

if exists('g:loaded_keg')
    finish
endif

let g:loaded_keg = 1

command! -bar -range KegAction call keg#Run('action#Show', <line1>, <line2>)
command! -bar KegInfo call keg#Run('info#Show')
command! -bar KegRestart call keg#Run('daemon#Restart')
command! -bar KegBuild call keg#Run('build#Again')
command! -bar KegProfile call keg#Run('profile#Show')
command! -bar KegAst call keg#Run('ast#Open')
command! -bar -bang -nargs=* -complete=file KegLint call keg#Run('live#Lint', <bang>0, [<f-args>])
command! -bar -bang -nargs=* -complete=file KegFix call keg#Run('fixall#Fix', <bang>0, [<f-args>])
command! -bang -nargs=? KegQuery call keg#Run('query#Search', <bang>0, <q-args>)
command! -bar -nargs=1 KegNewRule call keg#Run('rule#New', <q-args>)

nnoremap <silent> <Plug>(keg_action) :KegAction<CR>
xnoremap <silent> <Plug>(keg_action) :KegAction<CR>

function! s:MayUseKegFixer() abort
    return exists('g:loaded_ale')
    \   && string(get(b:, 'ale_fixers', get(g:, 'ale_fixers'))) =~# 'keg'
endfunction

augroup keg
    autocmd!
    " ALE's registry is slow to load, so keg adds to it once something else needs it.
    autocmd SourcePost */autoload/ale/fix/registry.vim call keg#fixers#Register()
    autocmd FileType javascript,javascriptreact,typescript,typescriptreact
    \   if !exists('g:loaded_ale') | call keg#ExpectAle() | endif
    autocmd FileType astro,json,json5,jsonc,vue,yaml
    \   if exists('g:loaded_ale') | call keg#stock#JoinDefaults(expand('<amatch>')) | endif
    " Where nothing lints first, ALE would look for linters only within these commands.
    autocmd FileType astro,css,graphql,html,javascript*,json*,markdown,svelte,typescript*,vue,yaml
    \   if exists('g:loaded_ale') | call keg#ale#ShareCommands() | endif
    autocmd BufWinEnter * if !empty(&filetype) && s:MayUseKegFixer() | call keg#fixers#Warm(bufnr('')) | endif
    autocmd BufWritePre * if s:MayUseKegFixer() | call keg#save#Before(keg#buffer#FullPath(expand('<afile>', 1))) | endif
augroup END

if exists('*ale#fix#registry#Add')
    call keg#fixers#Register()
endif

" A plugin manager may load keg on demand, after the events above.
if v:vim_did_enter || bufloaded(bufnr('')) && !empty(&filetype)
    call keg#lazy#CatchUp()
endif
